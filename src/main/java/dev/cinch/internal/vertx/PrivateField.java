package dev.cinch.internal.vertx;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** A field of a Vert.x class, which this version may lack or its module may keep closed. */
public final class PrivateField {
  private final String name;
  private final @Nullable Field field;
  private final boolean open;

  public PrivateField(String className, String name) {
    this.name = className + "." + name;
    this.field = find(className, name);
    this.open = field != null && field.trySetAccessible();
  }

  public boolean isOpen() {
    return open;
  }

  public boolean belongsTo(Object owner) {
    return field != null && field.getDeclaringClass().isInstance(owner);
  }

  /** Reads the field, or throws {@link IllegalStateException} where the runtime forbids it. */
  public @Nullable Object get(Object owner) {
    try {
      return existing().get(owner);
    } catch (IllegalAccessException | IllegalArgumentException e) {
      throw new IllegalStateException("cannot read " + name, e);
    }
  }

  /** Sets the field, or throws {@link IllegalStateException} where the runtime forbids it. */
  public void set(Object owner, @Nullable Object value) {
    try {
      existing().set(owner, value);
    } catch (IllegalAccessException | IllegalArgumentException e) {
      throw new IllegalStateException("cannot set " + name, e);
    }
  }

  private Field existing() {
    if (field == null) {
      throw new IllegalStateException("this Vert.x has no " + name);
    }
    return field;
  }

  private static @Nullable Field find(String className, String name) {
    try {
      return Class.forName(className, false, PrivateField.class.getClassLoader())
          .getDeclaredField(name);
    } catch (ClassNotFoundException | NoSuchFieldException e) {
      return null;
    }
  }
}
