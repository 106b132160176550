package dev.cinch.quarkus.internal;

import io.quarkus.runtime.annotations.ConfigPhase;
import io.quarkus.runtime.annotations.ConfigRoot;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import io.smallrye.config.WithName;
import io.smallrye.config.WithParentName;
import java.util.Map;
import java.util.Optional;

/**
 * Describes the keys to IDEs and the Dev UI. Nothing reads it: the library reads the properties
 * themselves and checks them, so each is a text here.
 */
@ConfigMapping(prefix = "quarkus.cinch")
@ConfigRoot(phase = ConfigPhase.RUN_TIME)
public interface CinchConfig {
  /** Whether responses are compressed. */
  @WithDefault("true")
  Optional<String> compression();

  /** The size below which a body is sent as it is. */
  @WithName("compression.threshold")
  @WithDefault("1kb")
  Optional<String> compressionThreshold();

  /**
   * The codings to offer, in order of preference, from {@code zstd}, {@code br}, {@code gzip} and
   * {@code deflate}. By default, all that load.
   */
  @WithName("compression.codings")
  Optional<String> compressionCodings();

  /** More media types to compress, such as {@code model/*}. */
  @WithName("compression.include-media-types")
  Optional<String> compressionIncludeMediaTypes();

  /** Media types to leave alone, such as {@code text/csv}. */
  @WithName("compression.exclude-media-types")
  Optional<String> compressionExcludeMediaTypes();

  /**
   * The size of the cache of encoded bodies, or 0 for none. By default it is 32 MiB, or an eighth
   * of a smaller heap.
   */
  @WithName("compression.cache-size")
  Optional<String> compressionCacheSize();

  /** Whether bodies are encoded more densely while the server has time to spare. */
  @WithName("compression.adaptive-effort")
  @WithDefault("true")
  Optional<String> compressionAdaptiveEffort();

  /** The coding for a request that has no {@code Accept-Encoding}. */
  @WithName("compression.assume-coding")
  Optional<String> compressionAssumeCoding();

  /**
   * Whether all responses that offer ranges are left alone, or none. By default the large ones are.
   */
  @WithName("compression.keep-ranges")
  Optional<String> compressionKeepRanges();

  /** What becomes of an encoded response's {@code ETag}. */
  @WithName("compression.etag")
  @WithDefault("suffix")
  Optional<String> compressionEtag();

  /** Whether a file's {@code .br}, {@code .zst} or {@code .gz} sibling is sent in its place. */
  @WithName("compression.precompressed")
  @WithDefault("false")
  Optional<String> compressionPrecompressed();

  /**
   * Whether cross-site requests with credentials are answered without compression, against BREACH.
   */
  @WithName("compression.skip-cross-site")
  @WithDefault("false")
  Optional<String> compressionSkipCrossSite();

  /** The most bytes of random padding in an encoded body, against BREACH. */
  @WithName("compression.padding")
  @WithDefault("0")
  Optional<String> compressionPadding();

  /** Whether gzip is offered. */
  @WithName("compression.gzip")
  @WithDefault("true")
  Optional<String> compressionGzip();

  /** A fixed level for gzip, from 0 to 9. */
  @WithName("compression.gzip.level")
  Optional<String> compressionGzipLevel();

  /** Whether deflate is offered. */
  @WithName("compression.deflate")
  @WithDefault("true")
  Optional<String> compressionDeflate();

  /** A fixed level for deflate, from 0 to 9. */
  @WithName("compression.deflate.level")
  Optional<String> compressionDeflateLevel();

  /** Whether brotli is offered. */
  @WithName("compression.br")
  @WithDefault("true")
  Optional<String> compressionBr();

  /** A fixed quality for brotli, from 0 to 11. */
  @WithName("compression.br.quality")
  Optional<String> compressionBrQuality();

  /** Whether zstd is offered. */
  @WithName("compression.zstd")
  @WithDefault("true")
  Optional<String> compressionZstd();

  /** A fixed level for zstd. */
  @WithName("compression.zstd.level")
  Optional<String> compressionZstdLevel();

  /** The small security headers: {@code true}, {@code api}, or lines of headers. */
  @WithDefault("false")
  Optional<String> securityHeaders();

  /** The set that single headers are changed in: {@code default}, {@code api} or {@code none}. */
  @WithName("security-headers.preset")
  @WithDefault("default")
  Optional<String> securityHeadersPreset();

  /** The text of {@code Reporting-Endpoints}. */
  Optional<String> reportingEndpoints();

  /** The text of {@code Report-To}. */
  Optional<String> reportTo();

  /** The text of {@code NEL}, which needs {@code report-to}. */
  Optional<String> nel();

  /** The HTML file of a single-page application, which gets the nonce and answers deep links. */
  Optional<String> page();

  /** The page's file, where it has other settings too. */
  @WithName("page.file")
  Optional<String> pageFile();

  /** A text in the page that is replaced by the nonce. */
  @WithName("page.placeholder")
  Optional<String> pagePlaceholder();

  /** Whether the page is sent unchanged, and allowed by hashes in place of a nonce. */
  @WithName("page.hashes")
  @WithDefault("false")
  Optional<String> pageHashes();

  /** The order of the page's routes, which lies after authentication. */
  @WithName("page.order")
  @WithDefault("1")
  Optional<String> pageOrder();

  /** Whether browsers' reports are collected. */
  @WithDefault("false")
  Optional<String> collector();

  /** Where reports are posted, below the root path. */
  @WithName("collector.path")
  @WithDefault("/reports")
  Optional<String> collectorPath();

  /** Whether each report is logged. */
  @WithName("collector.log")
  @WithDefault("true")
  Optional<String> collectorLog();

  /** An address on the event bus to publish each report to. */
  @WithName("collector.event-bus")
  Optional<String> collectorEventBus();

  /** The other origins that may send reports, or {@code *}. */
  @WithName("collector.allow-origins")
  Optional<String> collectorAllowOrigins();

  /** Whether reports that browser extensions cause are dropped. */
  @WithName("collector.drop-extension-reports")
  @WithDefault("false")
  Optional<String> collectorDropExtensionReports();

  /** The largest delivery. A larger one gets 413. */
  @WithName("collector.max-size")
  @WithDefault("2mb")
  Optional<String> collectorMaxSize();

  /** The deepest nesting of a delivery's JSON. */
  @WithName("collector.max-depth")
  @WithDefault("16")
  Optional<String> collectorMaxDepth();

  /** The most reports that are read from one delivery. */
  @WithName("collector.max-reports")
  @WithDefault("200")
  Optional<String> collectorMaxReports();

  /** The most deliveries in a second, from all clients together. */
  @WithName("collector.max-requests-per-second")
  @WithDefault("1000")
  Optional<String> collectorMaxRequestsPerSecond();

  /** The most reports in a second, from all clients together. */
  @WithName("collector.max-reports-per-second")
  @WithDefault("1000")
  Optional<String> collectorMaxReportsPerSecond();

  /** How long a delivery may take to arrive. */
  @WithName("collector.read-timeout-seconds")
  @WithDefault("15")
  Optional<String> collectorReadTimeoutSeconds();

  /** The most memory that responses in flight may hold. By default it is a quarter of the heap. */
  Optional<String> memoryBudget();

  /** The order of Cinch's routes. By default they come before authentication. */
  Optional<String> order();

  /** The Content-Security-Policy: {@code default}, {@code strict}, or a policy's text. */
  @WithName("content-security-policy")
  @WithDefault("false")
  Optional<String> csp();

  /** The policy that the other keys change: {@code default} or {@code strict}. */
  @WithName("content-security-policy.preset")
  Optional<String> cspPreset();

  /** Where violations are reported, such as {@code /reports}. */
  @WithName("content-security-policy.report-to-url")
  Optional<String> cspReportToUrl();

  /** The sources of a directive, in place of the preset's. */
  @WithName("content-security-policy.directives")
  Map<String, Optional<String>> cspDirectives();

  /** More sources for a directive, beside the preset's. */
  @WithName("content-security-policy.allow")
  Map<String, Optional<String>> cspAllow();

  /**
   * A Content-Security-Policy that is only reported on: {@code default}, {@code strict}, or a
   * policy's text.
   */
  @WithName("content-security-policy-report-only")
  @WithDefault("false")
  Optional<String> cspReportOnly();

  /** The policy that the other keys change: {@code default} or {@code strict}. */
  @WithName("content-security-policy-report-only.preset")
  Optional<String> cspReportOnlyPreset();

  /** Where violations are reported, such as {@code /reports}. */
  @WithName("content-security-policy-report-only.report-to-url")
  Optional<String> cspReportOnlyReportToUrl();

  /** The sources of a directive, in place of the preset's. */
  @WithName("content-security-policy-report-only.directives")
  Map<String, Optional<String>> cspReportOnlyDirectives();

  /** More sources for a directive, beside the preset's. */
  @WithName("content-security-policy-report-only.allow")
  Map<String, Optional<String>> cspReportOnlyAllow();

  /** The Permissions-Policy: {@code deny-powerful-features}, or a policy's text. */
  @WithName("permissions-policy")
  @WithDefault("false")
  Optional<String> permissions();

  /** The policy that the other keys change: {@code deny-powerful-features}. */
  @WithName("permissions-policy.preset")
  Optional<String> permissionsPreset();

  /** The name of the endpoint that violations are reported to. */
  @WithName("permissions-policy.report-to")
  Optional<String> permissionsReportTo();

  /** The origins that may use a feature, or {@code none}. */
  @WithName("permissions-policy.features")
  Map<String, Optional<String>> permissionsFeatures();

  /**
   * A Permissions-Policy that is only reported on: {@code deny-powerful-features}, or a policy's
   * text.
   */
  @WithName("permissions-policy-report-only")
  @WithDefault("false")
  Optional<String> permissionsReportOnly();

  /** The policy that the other keys change: {@code deny-powerful-features}. */
  @WithName("permissions-policy-report-only.preset")
  Optional<String> permissionsReportOnlyPreset();

  /** The name of the endpoint that violations are reported to. */
  @WithName("permissions-policy-report-only.report-to")
  Optional<String> permissionsReportOnlyReportTo();

  /** The origins that may use a feature, or {@code none}. */
  @WithName("permissions-policy-report-only.features")
  Map<String, Optional<String>> permissionsReportOnlyFeatures();

  /** One header's value, by its name, or {@code false} to leave it out. */
  @WithName("security-headers")
  Map<String, Optional<String>> securityHeadersByName();

  /** The URL of the endpoint of this name. */
  @WithName("reporting-endpoints")
  Map<String, Optional<String>> reportingEndpointsByName();

  /** A member of {@code NEL}, such as {@code max-age}. */
  @WithName("nel")
  Map<String, Optional<String>> nelMembers();

  /** Any other setting of compression, such as {@code deltas[0].match}. */
  @WithName("compression")
  Map<String, Optional<String>> compressionSettings();

  /** Any other setting of gzip, such as {@code window-bits}. */
  @WithName("compression.gzip")
  Map<String, Optional<String>> gzipSettings();

  /** Any other setting of deflate, such as {@code window-bits}. */
  @WithName("compression.deflate")
  Map<String, Optional<String>> deflateSettings();

  /** Any other setting of br, such as {@code window-bits}. */
  @WithName("compression.br")
  Map<String, Optional<String>> brSettings();

  /** Any other setting of zstd, such as {@code window-bits}. */
  @WithName("compression.zstd")
  Map<String, Optional<String>> zstdSettings();

  /**
   * Any other key of Cinch's JSON configuration, such as those of a rule: {@code paths[0].path}.
   */
  @WithParentName
  Map<String, Optional<String>> settings();
}
