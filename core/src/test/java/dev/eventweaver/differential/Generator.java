package dev.eventweaver.differential;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes a case with random type hierarchies, generics, listeners, orders and events. */
final class Generator {
  private static final int CLASSES = 4;
  private static final int LISTENERS = 40;
  private static final int EVENTS = 50;

  private final Random random;
  private final StringBuilder source = new StringBuilder();

  private Generator(long seed) {
    random = new Random(seed);
  }

  /** A class {@code Seed<seed>}, whose method {@code run} logs each delivery. */
  static String generate(long seed) {
    Generator generator = new Generator(seed);
    generator.line("public class Seed%d { final List<String> log; String now;", seed);
    generator.line("public Seed%d(List<String> log) { this.log = log; }", seed);
    generator.types();
    generator.line("public void run() { Rig rig = new Rig();");
    generator.listeners();
    generator.events();
    return generator.source + "}}";
  }

  private void types() {
    line("interface I0 {} interface I1 extends I0 {} interface I2 {}");
    line("static class P0 {} static class E0 extends ApplicationEvent { E0() { super(0); } }");
    for (int i = 1; i < CLASSES; i++) {
      for (String family : List.of("P", "E")) {
        line(
            "static class %s%d extends %s%d implements I%d {}",
            family, i, family, random.nextInt(i), random.nextInt(3));
      }
    }
    // For payloads and for events: a generic class, one that swaps its variables, one that nests
    // them, and one that fixes them.
    for (String family : List.of("P", "E")) {
      line(
          "static class %sG<A, B> extends %s implements ResolvableTypeProvider {",
          family, plain(family));
      line("ResolvableType type; public ResolvableType getResolvableType() { return type; }");
      line(
          "Object as(ParameterizedTypeReference<?> t) { type = ResolvableType.forType(t); return this; } }");
      line("static class %1$sSwap<A, B> extends %1$sG<B, A> {}", family);
      line("static class %1$sNest<A, B> extends %1$sG<List<A>, B> {}", family);
      line(
          "static class %1$sFixed extends %1$sSwap<%2$s, %3$s> {}", family, argument(), argument());
    }
  }

  private void listeners() {
    List<Integer> orders =
        IntStream.range(0, LISTENERS).boxed().collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(orders, random);
    for (int i = 0; i < LISTENERS; i++) {
      boolean method = random.nextInt(3) > 0;
      String family = pick("P", "E");
      String type = random.nextInt(4) == 0 ? plain(family) : generic(family, this::pattern);
      boolean envelope = family.equals("P") && (!method || random.nextInt(4) == 0);
      if (envelope) {
        // Under a lower bound, Spring takes a wildcard that passes through a variable for Object.
        String bound =
            pick("", "? extends ", type.matches("P(Swap|Nest).*\\?.*") ? "" : "? super ");
        type = "PayloadApplicationEvent<" + bound + type + ">";
      } else if (method && random.nextInt(8) == 0) {
        type = "I" + random.nextInt(3);
      }
      // An erased payload reaches fewer envelope methods than in Spring, which is a known
      // difference.
      String guard = method && envelope ? "if (!now.startsWith(\"erased\")) " : "";
      String body =
          "{ %slog.add(now + \" -> %d %s %s\"); }"
              .formatted(guard, i, method ? "method" : "interface", type);
      if (method) {
        line(
            "class L%d { @EventListener @Order(%d) void on(%s e) %s }",
            i, orders.get(i), type, body);
      } else {
        line(
            "class L%d implements ApplicationListener<%s>, %s {",
            i, type, pick("Ordered", "Ordered", "PriorityOrdered"));
        line("public int getOrder() { return %d; }", orders.get(i));
        line("public void onApplicationEvent(%s e) %s }", type, body);
      }
      line("rig.add(\"l%1$d\", new L%1$d());", i);
    }
    line("rig.context.refresh();");
  }

  private void events() {
    for (int i = 0; i < EVENTS; i++) {
      String family = pick("P", "E");
      String type = generic(family, this::argument);
      String event =
          switch (random.nextInt(7)) {
            case 0 -> "new " + pick(plain(family), family + "Fixed") + "()";
            case 1 -> "new " + type + "() {}";
            case 2 -> "/* erased */ new " + type + "()";
            default -> "new %1$s().as(new ParameterizedTypeReference<%1$s>() {})".formatted(type);
          };
      line("now = \"%s\"; rig.context.publishEvent(%s);", event.replace("/* ", ""), event);
    }
  }

  private String plain(String family) {
    return family + random.nextInt(CLASSES);
  }

  private String generic(String family, Supplier<String> argument) {
    return family
        + pick("G", "G", "G", "Swap", "Nest")
        + "<"
        + argument.get()
        + ", "
        + argument.get()
        + ">";
  }

  private String argument() {
    String simple = pick("P0", "P1", "P3", "Object");
    return random.nextInt(5) == 0 ? "List<" + simple + ">" : simple;
  }

  private String pattern() {
    String nested = "List<" + pick("?", "? extends P0", "? super P1") + ">";
    return pick(
        "?",
        "?",
        "?",
        argument(),
        "? extends " + argument(),
        "? super " + argument(),
        pick("", "? extends ") + nested);
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void line(String format, Object... arguments) {
    source.append(String.format(format, arguments)).append('\n');
  }
}
