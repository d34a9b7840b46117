package dev.eventweaver.agent.weave;

/**
 * What a class file and its supertypes say about a class.
 *
 * @param core whether its instances have core's listener methods or interfaces
 * @param aware whether they want core's publisher
 * @param spring whether they have Spring's listener methods or interfaces
 * @param statics whether it declares a static listener method of core's
 */
public record ListenerTraits(boolean core, boolean aware, boolean spring, boolean statics) {
  static final ListenerTraits NONE = new ListenerTraits(false, false, false, false);
  static final ListenerTraits CORE = new ListenerTraits(true, false, false, false);
  static final ListenerTraits AWARE = new ListenerTraits(false, true, false, false);
  static final ListenerTraits SPRING = new ListenerTraits(false, false, true, false);
  static final ListenerTraits STATICS = new ListenerTraits(false, false, false, true);

  /** Whether core must hear of each new instance. */
  public boolean concernsCore() {
    return core || aware;
  }

  /** Static methods are not inherited as listeners. */
  ListenerTraits inherited() {
    return new ListenerTraits(core, aware, spring, false);
  }

  ListenerTraits withoutSpring() {
    return new ListenerTraits(core, aware, false, statics);
  }

  ListenerTraits plus(ListenerTraits other) {
    return new ListenerTraits(
        core || other.core, aware || other.aware, spring || other.spring, statics || other.statics);
  }
}
