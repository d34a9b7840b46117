package bench.jmh;

/** The event. It has the superclass that NeoForge's bus demands; the others take any object. */
public class Tick extends net.neoforged.bus.api.Event {
  /** Not a constant, so that no listener can be folded away. */
  int weight = 1;

  /** What a condition reads. */
  public int getWeight() {
    return weight;
  }
}
