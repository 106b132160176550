package dev.cinch.permissions;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A feature that a policy controls. The constants are those that the W3C lists or Chromium knows.
 */
public final class Feature {
  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9-]*");

  public static final Feature ACCELEROMETER = of("accelerometer");
  public static final Feature ALL_SCREENS_CAPTURE = of("all-screens-capture");
  public static final Feature AMBIENT_LIGHT_SENSOR = of("ambient-light-sensor");
  public static final Feature ARIA_NOTIFY = of("aria-notify");
  public static final Feature ATTRIBUTION_REPORTING = of("attribution-reporting");
  public static final Feature AUTOFILL = of("autofill");
  public static final Feature AUTOPLAY = of("autoplay");
  public static final Feature BATTERY = of("battery");
  public static final Feature BLUETOOTH = of("bluetooth");
  public static final Feature BROWSING_TOPICS = of("browsing-topics");
  public static final Feature CAMERA = of("camera");
  public static final Feature CAPTURED_SURFACE_CONTROL = of("captured-surface-control");
  public static final Feature CH_DEVICE_MEMORY = of("ch-device-memory");
  public static final Feature CH_DOWNLINK = of("ch-downlink");
  public static final Feature CH_DPR = of("ch-dpr");
  public static final Feature CH_ECT = of("ch-ect");
  public static final Feature CH_PREFERS_COLOR_SCHEME = of("ch-prefers-color-scheme");
  public static final Feature CH_PREFERS_REDUCED_MOTION = of("ch-prefers-reduced-motion");
  public static final Feature CH_PREFERS_REDUCED_TRANSPARENCY =
      of("ch-prefers-reduced-transparency");
  public static final Feature CH_RTT = of("ch-rtt");
  public static final Feature CH_SAVE_DATA = of("ch-save-data");
  public static final Feature CH_UA = of("ch-ua");
  public static final Feature CH_UA_ARCH = of("ch-ua-arch");
  public static final Feature CH_UA_BITNESS = of("ch-ua-bitness");
  public static final Feature CH_UA_FORM_FACTORS = of("ch-ua-form-factors");
  public static final Feature CH_UA_FULL_VERSION = of("ch-ua-full-version");
  public static final Feature CH_UA_FULL_VERSION_LIST = of("ch-ua-full-version-list");
  public static final Feature CH_UA_HIGH_ENTROPY_VALUES = of("ch-ua-high-entropy-values");
  public static final Feature CH_UA_MOBILE = of("ch-ua-mobile");
  public static final Feature CH_UA_MODEL = of("ch-ua-model");
  public static final Feature CH_UA_PLATFORM = of("ch-ua-platform");
  public static final Feature CH_UA_PLATFORM_VERSION = of("ch-ua-platform-version");
  public static final Feature CH_UA_WOW64 = of("ch-ua-wow64");
  public static final Feature CH_VIEWPORT_HEIGHT = of("ch-viewport-height");
  public static final Feature CH_VIEWPORT_WIDTH = of("ch-viewport-width");
  public static final Feature CH_WIDTH = of("ch-width");
  public static final Feature CLIPBOARD_READ = of("clipboard-read");
  public static final Feature CLIPBOARD_WRITE = of("clipboard-write");
  public static final Feature COMPUTE_PRESSURE = of("compute-pressure");
  public static final Feature CONVERSION_MEASUREMENT = of("conversion-measurement");
  public static final Feature CROSS_ORIGIN_ISOLATED = of("cross-origin-isolated");
  public static final Feature DEFERRED_FETCH = of("deferred-fetch");
  public static final Feature DEFERRED_FETCH_MINIMAL = of("deferred-fetch-minimal");
  public static final Feature DIGITAL_CREDENTIALS_CREATE = of("digital-credentials-create");
  public static final Feature DIGITAL_CREDENTIALS_GET = of("digital-credentials-get");
  public static final Feature DIRECT_SOCKETS = of("direct-sockets");
  public static final Feature DISPLAY_CAPTURE = of("display-capture");
  public static final Feature DOCUMENT_DOMAIN = of("document-domain");
  public static final Feature ENCRYPTED_MEDIA = of("encrypted-media");
  public static final Feature EXECUTION_WHILE_NOT_RENDERED = of("execution-while-not-rendered");
  public static final Feature EXECUTION_WHILE_OUT_OF_VIEWPORT =
      of("execution-while-out-of-viewport");
  public static final Feature FOCUS_WITHOUT_USER_ACTIVATION = of("focus-without-user-activation");
  public static final Feature FULLSCREEN = of("fullscreen");
  public static final Feature GAMEPAD = of("gamepad");
  public static final Feature GEOLOCATION = of("geolocation");
  public static final Feature GYROSCOPE = of("gyroscope");
  public static final Feature HID = of("hid");
  public static final Feature IDENTITY_CREDENTIALS_GET = of("identity-credentials-get");
  public static final Feature IDLE_DETECTION = of("idle-detection");
  public static final Feature INTEREST_COHORT = of("interest-cohort");
  public static final Feature JOIN_AD_INTEREST_GROUP = of("join-ad-interest-group");
  public static final Feature KEYBOARD_MAP = of("keyboard-map");
  public static final Feature LANGUAGE_DETECTOR = of("language-detector");
  public static final Feature LANGUAGE_MODEL = of("language-model");
  public static final Feature LOCAL_FONTS = of("local-fonts");
  public static final Feature LOCAL_NETWORK = of("local-network");
  public static final Feature LOCAL_NETWORK_ACCESS = of("local-network-access");
  public static final Feature LOOPBACK_NETWORK = of("loopback-network");
  public static final Feature MAGNETOMETER = of("magnetometer");
  public static final Feature MANUAL_TEXT = of("manual-text");
  public static final Feature MEDIA_PLAYBACK_WHILE_NOT_VISIBLE =
      of("media-playback-while-not-visible");
  public static final Feature MEDIASESSION = of("mediasession");
  public static final Feature MICROPHONE = of("microphone");
  public static final Feature MIDI = of("midi");
  public static final Feature MONETIZATION = of("monetization");
  public static final Feature NAVIGATION_OVERRIDE = of("navigation-override");
  public static final Feature ON_DEVICE_SPEECH_RECOGNITION = of("on-device-speech-recognition");
  public static final Feature OTP_CREDENTIALS = of("otp-credentials");
  public static final Feature PAYMENT = of("payment");
  public static final Feature PICTURE_IN_PICTURE = of("picture-in-picture");
  public static final Feature PRIVATE_STATE_TOKEN_ISSUANCE = of("private-state-token-issuance");
  public static final Feature PRIVATE_STATE_TOKEN_REDEMPTION = of("private-state-token-redemption");
  public static final Feature PUBLICKEY_CREDENTIALS_CREATE = of("publickey-credentials-create");
  public static final Feature PUBLICKEY_CREDENTIALS_GET = of("publickey-credentials-get");
  public static final Feature REWRITER = of("rewriter");
  public static final Feature RUN_AD_AUCTION = of("run-ad-auction");
  public static final Feature SCREEN_WAKE_LOCK = of("screen-wake-lock");
  public static final Feature SERIAL = of("serial");
  public static final Feature SMART_CARD = of("smart-card");
  public static final Feature SPEAKER_SELECTION = of("speaker-selection");
  public static final Feature STORAGE_ACCESS = of("storage-access");
  public static final Feature SUMMARIZER = of("summarizer");
  public static final Feature SYNC_SCRIPT = of("sync-script");
  public static final Feature SYNC_XHR = of("sync-xhr");
  public static final Feature TOOLS = of("tools");
  public static final Feature TRANSLATOR = of("translator");
  public static final Feature TRUST_TOKEN_REDEMPTION = of("trust-token-redemption");
  public static final Feature UNLOAD = of("unload");
  public static final Feature USB = of("usb");
  public static final Feature VERTICAL_SCROLL = of("vertical-scroll");
  public static final Feature WEB_SHARE = of("web-share");
  public static final Feature WINDOW_MANAGEMENT = of("window-management");
  public static final Feature WINDOW_PLACEMENT = of("window-placement");
  public static final Feature WRITER = of("writer");
  public static final Feature XR_SPATIAL_TRACKING = of("xr-spatial-tracking");

  private final String name;

  private Feature(String name) {
    this.name = name;
  }

  /** Returns the feature of this name, known or not. Names are in lower case. */
  public static Feature of(String name) {
    String clean = Syntax.trim(name);
    if (clean.equals("report-to")) {
      throw Checks.refuse(
          clean,
          "browsers would take it for a feature; put it on each one, as in camera=();report-to=main");
    }
    if (!NAME.matcher(clean).matches()) {
      String kebab = Syntax.kebab(clean);
      throw Checks.invalid(
          "feature name",
          '"' + name + '"',
          NAME.matcher(kebab).matches() ? kebab : "lower-case letters, digits and hyphens");
    }
    return new Feature(clean);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Feature feature && name.equals(feature.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  /** Returns the name, as in the header. */
  @Override
  public String toString() {
    return name;
  }
}
