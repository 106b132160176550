package dev.cinch.example;

import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.test.junit.QuarkusTestProfile;
import io.quarkus.test.junit.TestProfile;
import java.util.Map;

@QuarkusTest
@TestProfile(RouterMountTest.Profile.class)
class RouterMountTest extends MountedCases {
  public static class Profile implements QuarkusTestProfile {
    @Override
    public Map<String, String> getConfigOverrides() {
      return Map.of("example.mount", "router", "quarkus.cinch.enabled", "false");
    }
  }
}
