package dev.eventweaver.agent.control.reload;

import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Config;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Setting;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** The difference between two versions of config files: what can apply now, and what cannot. */
public final class Revision {
  /** Beside the rules. A new rule may be safe only with its {@code key} and {@code carry}. */
  private static final Set<Key> LIVE =
      EnumSet.of(
          Key.KEY,
          Key.CARRY,
          Key.TRACE,
          Key.REPORT,
          Key.METRICS,
          Key.SAMPLE,
          Key.FILTER,
          Key.FRAMEWORK,
          Key.TRACE_SIZE,
          Key.TRACE_FILES);

  private static final int MAX_LIST_LENGTH = 2_000;

  private final Config before;
  private final Config after;
  private final Set<Key> applied = EnumSet.noneOf(Key.class);
  private final List<String> warnings = new ArrayList<>();

  /** The first version is the one whose other keys are still in force. */
  Revision(Config first, Config before, Config after) {
    this.before = before;
    this.after = after;
    for (Key key : Key.values()) {
      if (key.isRule() || !differ(before, after, key)) {
        continue;
      }
      String change = "The change of " + key + "= in " + after;
      if (after.isOverridden(key)) {
        warnings.add(
            change
                + " has no effect, as the agent's argument, a system property or a variable sets it too. Remove it there, and restart.");
      } else if (LIVE.contains(key)) {
        applied.add(key);
      } else if (differ(first, after, key)) {
        warnings.add(change + " needs a restart; until then the earlier value holds.");
      }
    }
  }

  public Options options() {
    return Options.revision(
        after, settings(after, applied::contains), settings(before, applied::contains));
  }

  /** One for each key that has changed to no effect. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** What was applied, for the log. */
  public String summary() {
    Predicate<Key> live = key -> key.isRule() || applied.contains(key);
    List<String> old = texts(before, live);
    List<String> fresh = texts(after, live);
    String changes = list(" Added ", fresh, old) + list(" Removed ", old, fresh);
    if (changes.isEmpty()) {
      boolean same = texts(before, Key::isRule).equals(texts(after, Key::isRule));
      changes =
          same ? " Its rules and trace options are as before." : " Its rules are in a new order.";
    }
    return "Reloaded " + after + "." + changes;
  }

  private static String list(String verb, List<String> these, List<String> without) {
    List<String> rest = new ArrayList<>(these);
    rest.removeAll(new HashSet<>(without));
    return rest.isEmpty() ? "" : verb + Text.clip(String.join(", ", rest), MAX_LIST_LENGTH) + ".";
  }

  private static boolean differ(Config one, Config other, Key key) {
    return !texts(one, key::equals).equals(texts(other, key::equals));
  }

  private static List<String> texts(Config config, Predicate<Key> chosen) {
    return settings(config, chosen).stream().map(Setting::portable).toList();
  }

  private static List<Setting> settings(Config config, Predicate<Key> chosen) {
    return config.settings().stream().filter(setting -> chosen.test(setting.key())).toList();
  }
}
