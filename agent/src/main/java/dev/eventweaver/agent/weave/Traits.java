package dev.eventweaver.agent.weave;

/**
 * What a class file and its supertypes say about a class.
 *
 * @param core whether its instances have core's listener methods or interfaces
 * @param aware whether they want core's publisher
 * @param spring whether they have Spring's listener methods or interfaces
 * @param statics whether it declares a static listener method of core's
 */
public record Traits(boolean core, boolean aware, boolean spring, boolean statics) {
  static final Traits NONE = new Traits(false, false, false, false);
  static final Traits CORE = new Traits(true, false, false, false);
  static final Traits AWARE = new Traits(false, true, false, false);
  static final Traits SPRING = new Traits(false, false, true, false);
  static final Traits STATICS = new Traits(false, false, false, true);

  /** Whether core must hear of each new instance. */
  public boolean concernsCore() {
    return core || aware;
  }

  /** Static methods are not inherited as listeners. */
  Traits inherited() {
    return new Traits(core, aware, spring, false);
  }

  Traits withoutSpring() {
    return new Traits(core, aware, false, statics);
  }

  Traits plus(Traits other) {
    return new Traits(
        core || other.core, aware || other.aware, spring || other.spring, statics || other.statics);
  }
}
