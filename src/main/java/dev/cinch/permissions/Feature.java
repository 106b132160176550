package dev.cinch.permissions;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A feature that a policy controls. The constants are those that the W3C lists or Chromium knows.
 */
public final class Feature extends WireValue {
  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9-]*");

  private static final List<Feature> KNOWN = new ArrayList<>();

  public static final Feature ACCELEROMETER = define("accelerometer");
  public static final Feature ALL_SCREENS_CAPTURE = define("all-screens-capture");
  public static final Feature AMBIENT_LIGHT_SENSOR = define("ambient-light-sensor");
  public static final Feature ARIA_NOTIFY = define("aria-notify");
  public static final Feature ATTRIBUTION_REPORTING = define("attribution-reporting");
  public static final Feature AUTOFILL = define("autofill");
  public static final Feature AUTOPLAY = define("autoplay");
  public static final Feature BATTERY = define("battery");
  public static final Feature BLUETOOTH = define("bluetooth");
  public static final Feature BROWSING_TOPICS = define("browsing-topics");
  public static final Feature CAMERA = define("camera");
  public static final Feature CAPTURED_SURFACE_CONTROL = define("captured-surface-control");
  public static final Feature CH_DEVICE_MEMORY = define("ch-device-memory");
  public static final Feature CH_DOWNLINK = define("ch-downlink");
  public static final Feature CH_DPR = define("ch-dpr");
  public static final Feature CH_ECT = define("ch-ect");
  public static final Feature CH_PREFERS_COLOR_SCHEME = define("ch-prefers-color-scheme");
  public static final Feature CH_PREFERS_REDUCED_MOTION = define("ch-prefers-reduced-motion");
  public static final Feature CH_PREFERS_REDUCED_TRANSPARENCY =
      define("ch-prefers-reduced-transparency");
  public static final Feature CH_RTT = define("ch-rtt");
  public static final Feature CH_SAVE_DATA = define("ch-save-data");
  public static final Feature CH_UA = define("ch-ua");
  public static final Feature CH_UA_ARCH = define("ch-ua-arch");
  public static final Feature CH_UA_BITNESS = define("ch-ua-bitness");
  public static final Feature CH_UA_FORM_FACTORS = define("ch-ua-form-factors");
  public static final Feature CH_UA_FULL_VERSION = define("ch-ua-full-version");
  public static final Feature CH_UA_FULL_VERSION_LIST = define("ch-ua-full-version-list");
  public static final Feature CH_UA_HIGH_ENTROPY_VALUES = define("ch-ua-high-entropy-values");
  public static final Feature CH_UA_MOBILE = define("ch-ua-mobile");
  public static final Feature CH_UA_MODEL = define("ch-ua-model");
  public static final Feature CH_UA_PLATFORM = define("ch-ua-platform");
  public static final Feature CH_UA_PLATFORM_VERSION = define("ch-ua-platform-version");
  public static final Feature CH_UA_WOW64 = define("ch-ua-wow64");
  public static final Feature CH_VIEWPORT_HEIGHT = define("ch-viewport-height");
  public static final Feature CH_VIEWPORT_WIDTH = define("ch-viewport-width");
  public static final Feature CH_WIDTH = define("ch-width");
  public static final Feature CLIPBOARD_READ = define("clipboard-read");
  public static final Feature CLIPBOARD_WRITE = define("clipboard-write");
  public static final Feature COMPUTE_PRESSURE = define("compute-pressure");
  public static final Feature CONVERSION_MEASUREMENT = define("conversion-measurement");
  public static final Feature CROSS_ORIGIN_ISOLATED = define("cross-origin-isolated");
  public static final Feature DEFERRED_FETCH = define("deferred-fetch");
  public static final Feature DEFERRED_FETCH_MINIMAL = define("deferred-fetch-minimal");
  public static final Feature DIGITAL_CREDENTIALS_CREATE = define("digital-credentials-create");
  public static final Feature DIGITAL_CREDENTIALS_GET = define("digital-credentials-get");
  public static final Feature DIRECT_SOCKETS = define("direct-sockets");
  public static final Feature DISPLAY_CAPTURE = define("display-capture");
  public static final Feature DOCUMENT_DOMAIN = define("document-domain");
  public static final Feature ENCRYPTED_MEDIA = define("encrypted-media");
  public static final Feature EXECUTION_WHILE_NOT_RENDERED = define("execution-while-not-rendered");
  public static final Feature EXECUTION_WHILE_OUT_OF_VIEWPORT =
      define("execution-while-out-of-viewport");
  public static final Feature FOCUS_WITHOUT_USER_ACTIVATION =
      define("focus-without-user-activation");
  public static final Feature FULLSCREEN = define("fullscreen");
  public static final Feature GAMEPAD = define("gamepad");
  public static final Feature GEOLOCATION = define("geolocation");
  public static final Feature GYROSCOPE = define("gyroscope");
  public static final Feature HID = define("hid");
  public static final Feature IDENTITY_CREDENTIALS_GET = define("identity-credentials-get");
  public static final Feature IDLE_DETECTION = define("idle-detection");
  public static final Feature INTEREST_COHORT = define("interest-cohort");
  public static final Feature JOIN_AD_INTEREST_GROUP = define("join-ad-interest-group");
  public static final Feature KEYBOARD_MAP = define("keyboard-map");
  public static final Feature LANGUAGE_DETECTOR = define("language-detector");
  public static final Feature LANGUAGE_MODEL = define("language-model");
  public static final Feature LOCAL_FONTS = define("local-fonts");
  public static final Feature LOCAL_NETWORK = define("local-network");
  public static final Feature LOCAL_NETWORK_ACCESS = define("local-network-access");
  public static final Feature LOOPBACK_NETWORK = define("loopback-network");
  public static final Feature MAGNETOMETER = define("magnetometer");
  public static final Feature MANUAL_TEXT = define("manual-text");
  public static final Feature MEDIA_PLAYBACK_WHILE_NOT_VISIBLE =
      define("media-playback-while-not-visible");
  public static final Feature MEDIASESSION = define("mediasession");
  public static final Feature MICROPHONE = define("microphone");
  public static final Feature MIDI = define("midi");
  public static final Feature MONETIZATION = define("monetization");
  public static final Feature NAVIGATION_OVERRIDE = define("navigation-override");
  public static final Feature ON_DEVICE_SPEECH_RECOGNITION = define("on-device-speech-recognition");
  public static final Feature OTP_CREDENTIALS = define("otp-credentials");
  public static final Feature PAYMENT = define("payment");
  public static final Feature PICTURE_IN_PICTURE = define("picture-in-picture");
  public static final Feature PRIVATE_STATE_TOKEN_ISSUANCE = define("private-state-token-issuance");
  public static final Feature PRIVATE_STATE_TOKEN_REDEMPTION =
      define("private-state-token-redemption");
  public static final Feature PUBLICKEY_CREDENTIALS_CREATE = define("publickey-credentials-create");
  public static final Feature PUBLICKEY_CREDENTIALS_GET = define("publickey-credentials-get");
  public static final Feature REWRITER = define("rewriter");
  public static final Feature RUN_AD_AUCTION = define("run-ad-auction");
  public static final Feature SCREEN_WAKE_LOCK = define("screen-wake-lock");
  public static final Feature SERIAL = define("serial");
  public static final Feature SMART_CARD = define("smart-card");
  public static final Feature SPEAKER_SELECTION = define("speaker-selection");
  public static final Feature STORAGE_ACCESS = define("storage-access");
  public static final Feature SUMMARIZER = define("summarizer");
  public static final Feature SYNC_SCRIPT = define("sync-script");
  public static final Feature SYNC_XHR = define("sync-xhr");
  public static final Feature TOOLS = define("tools");
  public static final Feature TRANSLATOR = define("translator");
  public static final Feature TRUST_TOKEN_REDEMPTION = define("trust-token-redemption");
  public static final Feature UNLOAD = define("unload");
  public static final Feature USB = define("usb");
  public static final Feature VERTICAL_SCROLL = define("vertical-scroll");
  public static final Feature WEB_SHARE = define("web-share");
  public static final Feature WINDOW_MANAGEMENT = define("window-management");
  public static final Feature WINDOW_PLACEMENT = define("window-placement");
  public static final Feature WRITER = define("writer");
  public static final Feature XR_SPATIAL_TRACKING = define("xr-spatial-tracking");

  private Feature(String name) {
    super(name);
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

  /** Returns the features that have a constant here. */
  public static List<Feature> known() {
    return Collections.unmodifiableList(KNOWN);
  }

  private static Feature define(String name) {
    Feature feature = new Feature(name);
    KNOWN.add(feature);
    return feature;
  }
}
