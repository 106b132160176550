package dev.cinch.example;

import io.quarkus.test.junit.QuarkusTest;

@QuarkusTest
class RouterMountTest extends MountedCases {}
