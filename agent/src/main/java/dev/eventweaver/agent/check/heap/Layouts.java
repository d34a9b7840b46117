package dev.eventweaver.agent.check.heap;

import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;

/** The layout of each class that a check has met. */
public final class Layouts {
  private final WeakIdentityMap<Class<?>, Layout> known = new WeakIdentityMap<>();
  private final LibraryAccess access = new LibraryAccess();

  public Layout of(Object object) {
    Class<?> type = object.getClass();
    Layout layout = known.get(type);
    return layout != null ? layout : known.putIfAbsent(type, new Layout(type));
  }

  public LibraryAccess access() {
    return access;
  }
}
