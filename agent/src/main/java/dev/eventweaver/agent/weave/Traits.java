package dev.eventweaver.agent.weave;

/**
 * What a class file and its supertypes say about a class.
 *
 * @param core whether it has core's listener methods or interfaces, or wants core's publisher
 * @param spring whether it has Spring's listener methods or interfaces
 * @param statics whether it declares a static listener method of core's
 */
public record Traits(boolean core, boolean spring, boolean statics) {
  static final Traits NONE = new Traits(false, false, false);
  static final Traits CORE = new Traits(true, false, false);
  static final Traits SPRING = new Traits(false, true, false);
  static final Traits STATICS = new Traits(false, false, true);

  /** Static methods are not inherited as listeners. */
  Traits inherited() {
    return statics ? new Traits(core, spring, false) : this;
  }

  Traits plus(Traits other) {
    return new Traits(core || other.core, spring || other.spring, statics || other.statics);
  }
}
