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
import org.jspecify.annotations.Nullable;

/** An immutable set of options. What is wrong with the input is listed, never thrown. */
public final class Options {
  private static final String PROPERTY = "eventweaver.";
  private static final String VARIABLE = "EVENTWEAVER_";
  static final int MAX_SETTINGS = 10_000;
  private static final String TOO_MANY =
      "There are over "
          + MAX_SETTINGS
          + " rules and other options, so all are ignored. Use * to cover many listeners with one rule.";

  /** Properties and variables have no order of their own, so the more cautious rule wins. */
  private static final List<Key> RULE_ORDER =
      List.of(Key.ASYNC, Key.DEFER, Key.OUTBOX, Key.DURABLE, Key.SYNC);

  /** Starts the argument of an agent that is loaded for one command, by {@code --attach}. */
  public static final String TEMPORARY = "loan\n";

  /** Such an agent only looks, whatever the JVM's properties and environment would have it do. */
  private static final Set<Key> KEYS_OF_A_TEMPORARY_AGENT =
      Set.of(Key.EXCLUDE, Key.HIDE, Key.CONTROL, Key.CONTROL_DIR);

  private final List<Setting> settings;
  private final List<Setting> given;
  private final List<Setting> withdrawn;
  private final List<String> problems;
  private final @Nullable Config config;
  private final boolean temporary;

  private Options(
      List<Setting> settings,
      List<Setting> given,
      List<Setting> withdrawn,
      List<String> problems,
      @Nullable Config config,
      boolean temporary) {
    this.settings = List.copyOf(settings);
    this.given = List.copyOf(given);
    this.withdrawn = List.copyOf(withdrawn);
    this.problems = List.copyOf(problems);
    this.config = config;
    this.temporary = temporary;
  }

  private Options(List<Setting> settings, List<String> problems) {
    this(settings, settings, List.of(), problems, null, false);
  }

  /** What a new version of config files changes, apart from the rules, which it has itself. */
  public static Options revision(Config next, List<Setting> added, List<Setting> withdrawn) {
    return new Options(added, List.of(), withdrawn, List.of(), next, false);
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
    boolean temporary = argument.startsWith(TEMPORARY);
    given.readArgument(temporary ? argument.substring(TEMPORARY.length()) : argument);
    List<Setting> direct = override(override(variables.settings, system.settings), given.settings);
    if (temporary) {
      direct.removeIf(setting -> !KEYS_OF_A_TEMPORARY_AGENT.contains(setting.key()));
      return new Options(direct, direct, List.of(), List.of(), null, true);
    }
    return new Options(direct, problems).withFiles();
  }

  /** These options over those in the files that they name. */
  public Options withFiles() {
    Config files = all(Key.CONFIG).isEmpty() ? null : Config.namedIn(given);
    List<String> found = new ArrayList<>(problems);
    List<Setting> all = new ArrayList<>(given);
    if (files != null) {
      found.addAll(files.problems());
      all = override(files.settings(), given);
    }
    // With too many in the files, they hold none, and the rest must not stand alone either.
    return limit(all, found) && (files == null || !files.problems().contains(TOO_MANY))
        ? new Options(all, given, List.of(), found, files, false)
        : new Options(List.of(), found);
  }

  /** Drops all if there are too many: a part could move a listener that the rest keeps in place. */
  static boolean limit(List<Setting> settings, List<String> problems) {
    if (settings.size() <= MAX_SETTINGS) {
      return true;
    }
    problems.add(TOO_MANY);
    settings.clear();
    return false;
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
    List<Setting> all = new ArrayList<>();
    for (Setting setting : settings) {
      if (!setting.isIn(later.withdrawn)) {
        all.add(setting);
      }
    }
    all.addAll(later.settings);
    return new Options(all, List.of());
  }

  /** In order, the strongest last. */
  public List<Setting> settings() {
    return settings;
  }

  /** Those that come from no file. */
  public List<Setting> given() {
    return given;
  }

  /** Earlier settings that a changed config file takes back. */
  public List<Setting> withdrawn() {
    return withdrawn;
  }

  /** The files that were read for these options, if any were. */
  public @Nullable Config config() {
    return config;
  }

  /** Whether these come of a change in a config file. */
  public boolean isRevision() {
    return config != null && given.isEmpty();
  }

  /** Whether they start an agent that leaves with its last client. */
  public boolean isTemporary() {
    return temporary;
  }

  /** The rules that come from no file, in order. Those of {@link #config} go before them. */
  public List<Setting> rules() {
    List<Setting> rules = new ArrayList<>();
    for (Setting setting : given) {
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
