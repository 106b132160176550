package dev.cinch.quarkus.internal;

import java.util.List;

/** Where Quarkus serves pages of its own, below the HTTP root and with no slash at the end. */
public record FrameworkPaths(List<String> prefixes) {}
