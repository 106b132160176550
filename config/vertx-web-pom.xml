<?xml version="1.0" encoding="UTF-8"?>
<!-- Lists the jars of another Vert.x for the soak's server: one project resolves only one version. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.cinch</groupId>
  <artifactId>vertx-web-class-path</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-web</artifactId>
      <version>${vertx.version}</version>
    </dependency>
  </dependencies>
</project>
