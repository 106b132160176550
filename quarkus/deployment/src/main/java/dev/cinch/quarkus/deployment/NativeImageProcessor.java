package dev.cinch.quarkus.deployment;

import io.quarkus.deployment.annotations.BuildStep;
import io.quarkus.deployment.builditem.nativeimage.JniRuntimeAccessBuildItem;
import io.quarkus.deployment.builditem.nativeimage.NativeImageResourcePatternsBuildItem;
import io.quarkus.deployment.builditem.nativeimage.RuntimeInitializedPackageBuildItem;
import io.quarkus.deployment.builditem.nativeimage.ServiceProviderBuildItem;
import java.util.List;
import java.util.stream.Stream;

/**
 * Registers the codecs' libraries for a native image; Cinch's own jar has the metadata for its
 * classes. No image has been built with either.
 */
class NativeImageProcessor {
  @BuildStep
  NativeImageResourcePatternsBuildItem libraries() {
    return NativeImageResourcePatternsBuildItem.builder()
        .includeGlobs("*/*/libzstd-jni-*", "lib/*/*brotli.*", "native/*/*jlibdeflate.*")
        .build();
  }

  @BuildStep
  ServiceProviderBuildItem brotliPlatforms() {
    return ServiceProviderBuildItem.allProvidersFromClassPath(
        "com.aayushatharva.brotli4j.service.BrotliNativeProvider");
  }

  /** Each of them loads its library as its classes are initialized. */
  @BuildStep
  List<RuntimeInitializedPackageBuildItem> initializedAtRunTime() {
    return Stream.of(
            "com.github.luben.zstd",
            "com.aayushatharva.brotli4j",
            "com.fulcrumgenomics.jlibdeflate")
        .map(RuntimeInitializedPackageBuildItem::new)
        .toList();
  }

  /** What the libraries' C code looks up by name. */
  @BuildStep
  JniRuntimeAccessBuildItem calledFromC() {
    return new JniRuntimeAccessBuildItem(
        true,
        true,
        true,
        "com.github.luben.zstd.ZstdCompressCtx",
        "com.github.luben.zstd.ZstdDictCompress",
        "com.fulcrumgenomics.jlibdeflate.LibdeflateException");
  }
}
