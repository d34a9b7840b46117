package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * What an SQL text does to a transaction, in any common dialect. What is not plainly a read is not
 * taken for one.
 *
 * @param label the verb and table, such as {@code update stock}; never a value
 */
record SqlText(Effect effect, String label) {
  /** From the most harmless. */
  enum Effect {
    READS,
    UNKNOWN,
    LOCKS,
    WRITES
  }

  private static final SqlText READ = new SqlText(Effect.READS, "select");
  private static final String LITERAL = "'";
  private static final Set<String> QUERIES =
      Set.of("select", "with", "values", "table", "(", "explain");
  private static final Set<String> CALLS =
      Set.of("call", "exec", "execute", "do", "declare", "begin");
  private static final Set<String> WRITES = Set.of("insert", "update", "delete", "merge");
  private static final Set<String> INERT =
      Set.of(
          "set", "show", "describe", "desc", "use", "savepoint", "release", "commit", "rollback");

  /** Words before a bracket that are no function, or one that is known to change no row. */
  private static final Set<String> HARMLESS =
      Set.of(
          ("select as in and or not exists values table lateral only any all when then else cast coalesce"
                  + " count sum min max now version database current_schema current_setting nextval"
                  + " currval lastval last_insert_id identity scope_identity rand random random_uuid"
                  + " gen_random_uuid lower upper concat sleep pg_sleep generate_series system_range"
                  + " unnest json_table json_each jsonb_each jsonb_array_elements string_split")
              .split(" "));

  static SqlText read(String text) {
    List<String> tokens = tokens(text);
    SqlText worst = READ;
    for (int from = 0, i = 0; i <= tokens.size(); i++) {
      if (i == tokens.size() || tokens.get(i).equals(";")) {
        worst = worst.or(statement(tokens.subList(from, i)));
        from = i + 1;
      }
    }
    return worst;
  }

  private SqlText or(SqlText other) {
    return other.effect.compareTo(effect) > 0 ? other : this;
  }

  private static SqlText statement(List<String> words) {
    int start = 0;
    while (Set.of("{", "?", "=").contains(at(words, start))) {
      start++;
    }
    String verb = at(words, start);
    if (verb.isEmpty() || INERT.contains(verb) || (verb.equals("begin") && words.size() == 1)) {
      return READ;
    }
    if (CALLS.contains(verb)) {
      String called = at(words, start + 1);
      return called.equals("next") || (verb.equals("call") && HARMLESS.contains(called))
          ? READ
          : new SqlText(Effect.UNKNOWN, label(words, start));
    }
    if (QUERIES.contains(verb)) {
      return query(words);
    }
    return new SqlText(verb.equals("lock") ? Effect.LOCKS : Effect.WRITES, label(words, start));
  }

  private static SqlText query(List<String> words) {
    int from = words.indexOf("from");
    boolean ofNoTable = from < 0 || at(words, from + 1).equals("dual");
    SqlText worst = READ;
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      String before = at(words, i - 1);
      boolean called = at(words, i + 1).equals("(") && Character.isLetter(word.charAt(0));
      boolean locking = before.equals("for") || before.equals("key") || before.equals("in");
      if ((locking && (word.equals("update") || word.equals("share"))) || word.equals("updlock")) {
        worst = worst.or(new SqlText(Effect.LOCKS, "select for update"));
      } else if (WRITES.contains(word) && !called && !before.equals("as")) {
        worst = worst.or(new SqlText(Effect.WRITES, label(words, i)));
      } else if (word.equals("into")) {
        worst = worst.or(new SqlText(Effect.WRITES, "select into"));
      } else if (called && !HARMLESS.contains(word) && (ofNoTable || before.equals("from"))) {
        // This is how a function is called for its effect.
        worst = worst.or(new SqlText(Effect.UNKNOWN, "select " + Text.clip(word, 60)));
      }
    }
    return worst;
  }

  private static String label(List<String> words, int verb) {
    int name = verb + 1;
    while (Set.of("into", "from", "table", "only", "ignore").contains(at(words, name))) {
      name++;
    }
    String table = at(words, name).replace("\"", "");
    boolean named = !table.isEmpty() && Character.isLetter(table.charAt(0));
    return Text.clip(at(words, verb) + (named ? " " + table : ""), 80);
  }

  private static String at(List<String> words, int index) {
    return index >= 0 && index < words.size() ? words.get(index) : "";
  }

  /**
   * Words in lower case, with their qualifiers; quoted names keep a quote, and literals only that.
   */
  private static List<String> tokens(String text) {
    List<String> tokens = new ArrayList<>();
    for (int i = 0, end; i < text.length(); i = end) {
      char c = text.charAt(i);
      end = i + 1;
      if (text.startsWith("--", i)) {
        end = after(text, "\n", i);
      } else if (text.startsWith("/*", i)) {
        end = after(text, "*/", i + 2);
      } else if (c == '\'' || text.startsWith("$$", i)) {
        end = c == '\'' ? after(text, "'", i + 1) : after(text, "$$", i + 2);
        tokens.add(LITERAL);
      } else if (c == '"' || c == '`') {
        end = after(text, String.valueOf(c), i + 1);
        tokens.add('"' + text.substring(i + 1, Math.max(i + 1, end - 1)));
      } else if (isWordPart(c)) {
        while (end < text.length() && isWordPart(text.charAt(end))) {
          end++;
        }
        tokens.add(text.substring(i, end).toLowerCase(Locale.ROOT));
      } else if (!Character.isWhitespace(c)) {
        tokens.add(String.valueOf(c));
      }
    }
    return tokens;
  }

  private static boolean isWordPart(char c) {
    return Character.isLetterOrDigit(c) || c == '_' || c == '.';
  }

  private static int after(String text, String closing, int from) {
    int at = text.indexOf(closing, from);
    return at < 0 ? text.length() : at + closing.length();
  }
}
