package dev.cinch.compression.internal.codec;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleFinder;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Loads a binding together with a library that is on the module path, or in the image, but that
 * Java has not resolved. Java never resolves a module for a {@code requires static}, and a plain
 * {@code requires} would not let users leave it out.
 */
final class BindingLoader extends URLClassLoader {
  private static final Module CINCH = BindingLoader.class.getModule();
  private static final String PACKAGE = BindingLoader.class.getPackageName() + ".binding.";

  private BindingLoader(URL[] library) {
    super(library, CINCH.getClassLoader());
    CINCH.getPackages().forEach(name -> CINCH.addExports(name, getUnnamedModule()));
  }

  /** Returns a new instance of the binding that has this simple name. */
  static Object create(String binding, String module) {
    try {
      ClassLoader loader =
          needsNoHelp(module) ? CINCH.getClassLoader() : new BindingLoader(locate(module));
      return Class.forName(PACKAGE + binding, true, loader).getConstructor().newInstance();
    } catch (ReflectiveOperationException | MalformedURLException e) {
      throw new LinkageError(binding + " did not load", e);
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (!name.startsWith(PACKAGE)) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> known = findLoadedClass(name);
      return known != null ? known : defineOwnCopy(name);
    }
  }

  private Class<?> defineOwnCopy(String name) throws ClassNotFoundException {
    try (InputStream file = CINCH.getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (file == null) {
        throw new ClassNotFoundException(name);
      }
      byte[] bytes = file.readAllBytes();
      return defineClass(name, bytes, 0, bytes.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  private static boolean needsNoHelp(String module) {
    return !CINCH.isNamed()
        || CINCH.getLayer().findModule(module).filter(CINCH::canRead).isPresent();
  }

  /** The names of a library's other modules, such as its native ones, start with its own. */
  private static URL[] locate(String module) throws MalformedURLException {
    Path[] modulePath =
        Stream.ofNullable(System.getProperty("jdk.module.path"))
            .flatMap(path -> Stream.of(path.split(File.pathSeparator)))
            .map(Path::of)
            .toArray(Path[]::new);
    List<URI> found =
        ModuleFinder.compose(ModuleFinder.ofSystem(), ModuleFinder.of(modulePath))
            .findAll()
            .stream()
            .filter(each -> each.descriptor().name().startsWith(module))
            .flatMap(each -> each.location().stream())
            .toList();
    List<URL> urls = new ArrayList<>();
    for (URI location : found) {
      // Without the slash, a module of the image would be taken for a jar.
      urls.add(
          ("jrt".equals(location.getScheme()) ? URI.create(location + "/") : location).toURL());
    }
    return urls.toArray(URL[]::new);
  }
}
