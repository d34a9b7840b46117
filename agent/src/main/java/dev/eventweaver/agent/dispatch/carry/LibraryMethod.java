package dev.eventweaver.agent.dispatch.carry;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/** A public method of a library that is the application's, and so can only be called by name. */
final class LibraryMethod {
  private final MethodHandle handle;

  private LibraryMethod(MethodHandle handle) {
    this.handle = handle.asType(handle.type().generic());
  }

  static LibraryMethod of(Class<?> type, String name, Class<?>... parameters)
      throws ReflectiveOperationException {
    return new LibraryMethod(
        MethodHandles.publicLookup().unreflect(type.getMethod(name, parameters)));
  }

  /** The first of these methods without parameters that this version of the library has. */
  static LibraryMethod firstOf(Class<?> type, String... names) throws ReflectiveOperationException {
    for (String name : names) {
      try {
        return of(type, name);
      } catch (NoSuchMethodException older) {
        // The next name is an earlier version's.
      }
    }
    throw new NoSuchMethodException(type.getName() + "." + names[0]);
  }

  static LibraryMethod constructor(Class<?> type, Class<?>... parameters)
      throws ReflectiveOperationException {
    return new LibraryMethod(
        MethodHandles.publicLookup().unreflectConstructor(type.getConstructor(parameters)));
  }

  /** Another class of the same library, not initialised. */
  static Class<?> sibling(Class<?> type, String name) throws ClassNotFoundException {
    return Class.forName(type.getPackageName() + "." + name, false, type.getClassLoader());
  }

  @Nullable Object call() throws Throwable {
    return (Object) handle.invokeExact();
  }

  @Nullable Object call(@Nullable Object first) throws Throwable {
    return (Object) handle.invokeExact(first);
  }

  @Nullable Object call(@Nullable Object first, @Nullable Object second) throws Throwable {
    return (Object) handle.invokeExact(first, second);
  }
}
