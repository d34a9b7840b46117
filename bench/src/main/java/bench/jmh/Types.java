package bench.jmh;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.Events;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import net.neoforged.bus.api.BusBuilder;
import net.neoforged.bus.api.IEventBus;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Publications of many event types, with two listeners for each type. */
@State(Scope.Thread)
public class Types {
  private static final int SEQUENCE = 1 << 15;

  @Param("CORE")
  Bus bus = Bus.CORE;

  @Param("20")
  int types;

  /** Shuffled types defeat the branch predictor; types in turn do not. */
  @Param("true")
  boolean shuffled;

  private final List<Tick> distinct = new ArrayList<>();
  private final Tick[] sequence = new Tick[SEQUENCE];
  private List<Counter> counters;
  private Consumer<Tick> publisher;
  private long published;

  /** Each event type is a copy of this class. */
  public static final class Template extends Tick {}

  @Setup
  public void open() throws IOException, ReflectiveOperationException {
    IEventBus neoForge = BusBuilder.builder().build();
    counters = new ArrayList<>();
    byte[] template;
    try (InputStream in = requireNonNull(Types.class.getResourceAsStream("Types$Template.class"))) {
      template = in.readAllBytes();
    }
    for (int i = 0; i < types; i++) {
      Class<? extends Tick> type =
          MethodHandles.lookup()
              .defineHiddenClass(template, true)
              .lookupClass()
              .asSubclass(Tick.class);
      distinct.add(type.getConstructor().newInstance());
      listen(type, neoForge, i);
    }
    Random random = new Random(1);
    Arrays.setAll(sequence, i -> distinct.get(shuffled ? random.nextInt(types) : i % types));
    publisher = bus == Bus.CORE ? Events::publishEvent : neoForge::post;
  }

  private <T extends Tick> void listen(Class<T> type, IEventBus neoForge, int number) {
    for (int i = 0; i < 2; i++) {
      Counter counter =
          new Counter() {
            @Override
            public void on(Tick tick) {
              count += tick.weight;
            }
          };
      counters.add(counter);
      List<Consumer<T>> kinds =
          List.of(counter::on, tick -> counter.on(tick), tick -> counter.count += tick.weight);
      Consumer<T> listener = kinds.get((number + i) % kinds.size());
      if (bus == Bus.CORE) {
        Events.multicaster().addApplicationListener(type, listener);
      } else {
        neoForge.addListener(type, listener);
      }
    }
  }

  @Benchmark
  public void mixed() {
    publisher.accept(sequence[(int) published++ & (SEQUENCE - 1)]);
  }

  @TearDown
  public void check() {
    Counter.check(counters.stream().mapToLong(counter -> counter.count).sum(), 2 * published);
  }
}
