package dev.cinch.quarkus.internal;

import java.util.List;

/**
 * Paths that the build knows, each with no slash at the end.
 *
 * @param root that of the application
 * @param prefixes where Quarkus serves pages of its own, below the root
 */
public record FrameworkPaths(String root, List<String> prefixes) {}
