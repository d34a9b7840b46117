package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.support.log.Text;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an SQL text does. Only what is recognised as a plain read is taken for one.
 *
 * @param label the verb and table, such as {@code update stock}; never a value
 * @param reads the tables whose rows it depends on, without their schemas
 */
record SqlText(Effect effect, String label, Set<String> reads, Set<String> writes) {
  /** From the most harmless. */
  enum Effect {
    READS,
    BEGINS,
    ENDS,
    UNKNOWN,
    READS_SESSION,
    SETS_SESSION,
    LOCKS,
    WRITES
  }

  private static final SqlText READ = new SqlText(Effect.READS, "select");

  SqlText(Effect effect, String label) {
    this(effect, label, Set.of(), Set.of());
  }

  static SqlText read(String text, SqlSyntax syntax) {
    SqlText plain = read(syntax.words(text, syntax == SqlSyntax.MYSQL));
    return text.contains("\\'")
        ? plain.or(read(syntax.words(text, syntax != SqlSyntax.MYSQL)))
        : plain;
  }

  private static SqlText read(List<String> words) {
    SqlText worst = READ;
    for (int from = 0, i = 0; i <= words.size(); i++) {
      if (i == words.size() || words.get(i).equals(";")) {
        List<String> statement = words.subList(from, i);
        worst =
            worst
                .or(statement(statement))
                .or(new SqlText(Effect.READS, "", tablesRead(statement), Set.of()));
        from = i + 1;
      }
    }
    return worst;
  }

  private SqlText or(SqlText other) {
    SqlText worse = other.effect.compareTo(effect) > 0 ? other : this;
    return new SqlText(
        worse.effect, worse.label, union(reads, other.reads), union(writes, other.writes));
  }

  private static Set<String> union(Set<String> some, Set<String> more) {
    return more.isEmpty()
        ? some
        : Stream.concat(some.stream(), more.stream()).collect(Collectors.toUnmodifiableSet());
  }

  private static SqlText statement(List<String> words) {
    int start = 0;
    while (Set.of("{", "?", "=").contains(at(words, start))) {
      start++;
    }
    String verb = at(words, start);
    String next = at(words, start + 1);
    if (verb.isEmpty()
        || (verb.equals("set")
            && words.subList(0, Math.min(5, words.size())).contains("transaction"))) {
      return READ;
    } else if (SqlWords.QUERIES.contains(verb)) {
      return query(words);
    } else if (SqlWords.WRITES.contains(verb)) {
      return write(words, start);
    } else if (verb.equals("start")
        || (verb.equals("begin")
            && Set.of("", "work", "transaction", "isolation").contains(next))) {
      return new SqlText(Effect.BEGINS, verb);
    } else if (SqlWords.CALLS.contains(verb) || verb.equals(SqlSyntax.OPEN)) {
      return new SqlText(Effect.UNKNOWN, label(words, start));
    }
    return switch (verb) {
      case "commit", "rollback", "end", "abort" ->
          new SqlText(words.contains("to") ? Effect.UNKNOWN : Effect.ENDS, verb);
      case "show" -> new SqlText(Effect.READS_SESSION, verb);
      case "set", "use", "reset" -> new SqlText(Effect.SETS_SESSION, verb);
      case "lock" -> new SqlText(Effect.LOCKS, label(words, start));
      case "replace", "upsert", "truncate" -> write(words, start);
      default ->
          verb.equals("create") && (words.contains("temp") || words.contains("temporary"))
              ? new SqlText(Effect.SETS_SESSION, "create temporary table")
              : new SqlText(Effect.WRITES, label(words, start));
    };
  }

  private static SqlText write(List<String> words, int verb) {
    Set<String> table = isName(target(words, verb)) ? Set.of(bare(target(words, verb))) : Set.of();
    return new SqlText(
        Effect.WRITES,
        label(words, verb),
        at(words, verb).equals("insert") ? Set.of() : table,
        table);
  }

  private static SqlText query(List<String> words) {
    SqlText worst = READ;
    for (int i = 0; i < words.size(); i++) {
      SqlText word = wordOfQuery(words, i);
      worst = word == null ? worst : worst.or(word);
    }
    return worst;
  }

  private static @Nullable SqlText wordOfQuery(List<String> words, int index) {
    String word = words.get(index);
    String before = at(words, index - 1);
    String after = at(words, index + 1);
    if ((Set.of("for", "key", "in").contains(before)
            && (word.equals("update") || word.equals("share")))
        || SqlWords.LOCK_HINTS.contains(word)) {
      return new SqlText(Effect.LOCKS, "select for update");
    } else if (word.equals("into")) {
      return new SqlText(Effect.WRITES, "select into");
    } else if (after.equals("(") && isName(word) && !namesColumns(words, index)) {
      return call(word.replaceFirst("^pg_catalog\\.", ""));
    } else if (SqlWords.WRITES.contains(word) && !before.equals("as")) {
      return write(words, index);
    } else if (word.startsWith("@") && !SqlWords.SERVER_VARIABLE.matcher(word).matches()) {
      return new SqlText(
          after.equals(":") ? Effect.SETS_SESSION : Effect.READS_SESSION, "select of a variable");
    }
    String name =
        word.equals("value") && after.equals("for")
            ? (before.equals("next") ? ".nextval" : ".currval")
            : word;
    if (SqlWords.SESSION_VALUES.contains(name)
        || name.endsWith(".currval")
        || name.startsWith("pg_temp.")
        || (name.startsWith("#") && name.length() > 1)) {
      return new SqlText(Effect.READS_SESSION, "select " + Text.clip(bare(name), 60));
    }
    boolean unknown =
        name.endsWith(".nextval")
            || word.equals(SqlSyntax.OPEN)
            || word.equals("exec")
            || word.equals("execute");
    return unknown
        ? new SqlText(
            Effect.UNKNOWN,
            word.equals(SqlSyntax.OPEN) ? "a text that it cannot read" : "select " + bare(name))
        : null;
  }

  /** As in {@code from (values (1)) as t (a)} and {@code with t (a) as (select 1)}. */
  private static boolean namesColumns(List<String> words, int name) {
    int close = words.subList(name, words.size()).indexOf(")") + name;
    String next = at(words, close + 2);
    return at(words, name - 1).equals("as")
        || (at(words, close + 1).equals("as")
            && (next.equals("materialized")
                || (next.equals("(") && SqlWords.QUERIES.contains(at(words, close + 3)))));
  }

  /** A quoted or qualified name is the application's own function, whatever it is called. */
  private static @Nullable SqlText call(String function) {
    if (SqlWords.KEYWORDS.contains(function) || SqlWords.PURE.contains(function)) {
      return null;
    }
    Effect effect = Effect.UNKNOWN;
    if (SqlWords.OF_SESSION.contains(function) || SqlWords.SESSION_VALUES.contains(function)) {
      effect = Effect.READS_SESSION;
    } else if (function.equals("set_config")) {
      effect = Effect.SETS_SESSION;
    } else if (function.matches("pg_(try_)?advisory_.*|get_lock")) {
      effect = Effect.LOCKS;
    }
    return new SqlText(effect, "select " + Text.clip(function.replace(SqlSyntax.QUOTED, ""), 60));
  }

  private static Set<String> tablesRead(List<String> words) {
    Set<String> tables = new HashSet<>();
    // For each depth of brackets, whether it is in a list of tables.
    BitSet listing = new BitSet();
    for (int i = 0, depth = 0; i < words.size(); i++) {
      String word = words.get(i);
      boolean starts = Set.of("from", "join", ",", "(", "only").contains(at(words, i - 1));
      if (word.equals("(")) {
        listing.set(depth + 1, starts && listing.get(depth));
        depth++;
      } else if (word.equals(")")) {
        depth = Math.max(0, depth - 1);
      } else if (word.equals("from") || SqlWords.AFTER_TABLES.contains(word)) {
        listing.set(depth, word.equals("from"));
      } else if (starts && listing.get(depth) && isName(word) && !word.equals("only")) {
        tables.add(bare(word));
      }
    }
    return tables;
  }

  private static String target(List<String> words, int verb) {
    int name = verb + 1;
    while (Set.of("into", "from", "table", "only", "ignore", "low_priority")
        .contains(at(words, name))) {
      name++;
    }
    return at(words, name);
  }

  private static String label(List<String> words, int verb) {
    String table = target(words, verb);
    return Text.clip(
        at(words, verb) + (isName(table) ? " " + table.replace(SqlSyntax.QUOTED, "") : ""), 80);
  }

  private static boolean isName(String word) {
    return !word.isEmpty()
        && (Character.isLetter(word.charAt(0))
            || word.startsWith("_")
            || word.startsWith(SqlSyntax.QUOTED));
  }

  private static String bare(String name) {
    return Text.clip(
        name.substring(name.lastIndexOf('.') + 1)
            .replace(SqlSyntax.QUOTED, "")
            .toLowerCase(Locale.ROOT),
        80);
  }

  private static String at(List<String> words, int index) {
    return index >= 0 && index < words.size() ? words.get(index) : "";
  }
}
