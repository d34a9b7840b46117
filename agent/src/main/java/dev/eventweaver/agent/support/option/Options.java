package dev.eventweaver.agent.support.option;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.model.Glob;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;

/** An immutable set of options. What is wrong with the input is listed, never thrown. */
public final class Options {
  private static final String PROPERTY = "eventweaver.";
  private static final String VARIABLE = "EVENTWEAVER_";
  static final int MAX_SETTINGS = 10_000;

  /** Properties and variables have no order of their own, so the more cautious rule wins. */
  private static final List<Key> RULE_ORDER = List.of(Key.ASYNC, Key.DEFER, Key.DURABLE, Key.SYNC);

  private final List<Setting> settings;
  private final List<String> problems;

  private Options(List<Setting> settings, List<String> problems) {
    this.settings = List.copyOf(settings);
    this.problems = List.copyOf(problems);
  }

  /** Reads an argument, and the files that it names. */
  public static Options read(String argument) {
    return read(argument, new Properties(), Map.of());
  }

  /** Reads one {@code key=value} from each text, commas and all, and opens no file. */
  public static Options of(List<String> pairs) {
    List<String> problems = new ArrayList<>();
    OptionReader given = new OptionReader(problems, true);
    for (String pair : pairs) {
      given.readPair(pair, "the command");
    }
    return new Options(given.settings, problems);
  }

  /** Reads all sources. The argument wins, then the properties, the environment and the files. */
  public static Options read(
      String argument, Properties properties, Map<String, String> environment) {
    List<String> problems = new ArrayList<>();
    OptionReader variables = new OptionReader(problems);
    for (String name : inOrder(environment.keySet(), VARIABLE)) {
      variables.readVariable(
          name.substring(VARIABLE.length()), environment.getOrDefault(name, ""), name);
    }
    OptionReader system = new OptionReader(problems);
    for (String name : inOrder(properties.stringPropertyNames(), PROPERTY)) {
      system.readVariable(
          name.substring(PROPERTY.length()), properties.getProperty(name), "-D" + name);
    }
    OptionReader given = new OptionReader(problems);
    given.readArgument(argument);
    List<Setting> direct = override(override(variables.settings, system.settings), given.settings);

    OptionReader files = new OptionReader(problems);
    for (Setting setting : direct) {
      if (setting.key() == Key.CONFIG) {
        ConfigFile.read(setting.value(), files);
      }
    }
    List<Setting> all = override(files.settings, direct);
    if (all.size() > MAX_SETTINGS) {
      // A part of the rules could move a listener that the rest would have kept in place.
      problems.add(
          "There are over "
              + MAX_SETTINGS
              + " rules and other options, so all are ignored. Use * to cover many listeners with one rule.");
      all.clear();
    }
    return new Options(all, problems);
  }

  /** The names with this prefix: the rules in their order, and then the other keys by name. */
  private static List<String> inOrder(Set<String> names, String prefix) {
    List<String> ordered = new ArrayList<>();
    List<String> others = new ArrayList<>();
    for (String name : new TreeSet<>(names)) {
      if (name.startsWith(prefix)) {
        others.add(name);
      }
    }
    for (Key rule : RULE_ORDER) {
      for (String name : others) {
        if (Key.named(name.substring(prefix.length())) == rule) {
          ordered.add(name);
        }
      }
    }
    others.removeAll(ordered);
    ordered.addAll(others);
    return ordered;
  }

  /** Rules add up, the stronger last; any other key that the stronger source has replaces. */
  private static List<Setting> override(List<Setting> weaker, List<Setting> stronger) {
    Set<Key> replaced = new HashSet<>();
    for (Setting setting : stronger) {
      replaced.add(setting.key());
    }
    List<Setting> merged = new ArrayList<>();
    for (Setting setting : weaker) {
      if (setting.key().isRule() || !replaced.contains(setting.key())) {
        merged.add(setting);
      }
    }
    merged.addAll(stronger);
    return merged;
  }

  /** These options followed by ones that were given to the running agent. */
  public Options plus(Options later) {
    List<Setting> all = new ArrayList<>(settings);
    all.addAll(later.settings);
    return new Options(all, List.of());
  }

  /** In order, the strongest last. */
  public List<Setting> settings() {
    return settings;
  }

  /** The rules for the engine to add, in order. */
  public List<Setting> rules() {
    List<Setting> rules = new ArrayList<>();
    for (Setting setting : settings) {
      if (setting.key().isRule()) {
        rules.add(setting);
      }
    }
    return rules;
  }

  /** One message for each thing that was ignored, with its place and the remedy. */
  public List<String> problems() {
    return problems;
  }

  /** Every value of a key that may repeat. */
  public List<String> all(Key key) {
    List<String> values = new ArrayList<>();
    for (Setting setting : settings) {
      if (setting.key() == key) {
        values.add(setting.value());
      }
    }
    return values;
  }

  public List<Glob> patterns(Key key) {
    List<Glob> patterns = new ArrayList<>();
    for (String pattern : all(key)) {
      patterns.add(new Glob(pattern));
    }
    return patterns;
  }

  public int count(Key key) {
    return Integer.parseInt(last(key));
  }

  public long bytes(Key key) {
    return Long.parseLong(last(key));
  }

  public Duration duration(Key key) {
    return Duration.ofMillis(Long.parseLong(last(key)));
  }

  public double fraction(Key key) {
    return Double.parseDouble(last(key));
  }

  public boolean flag(Key key) {
    return Boolean.parseBoolean(last(key));
  }

  private String last(Key key) {
    List<String> values = all(key);
    return values.isEmpty()
        ? requireNonNull(key.kind.normalize(requireNonNull(key.fallback)))
        : values.get(values.size() - 1);
  }
}
