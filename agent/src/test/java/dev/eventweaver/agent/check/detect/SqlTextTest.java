package dev.eventweaver.agent.check.detect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlTextTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          H2         | select o.update, "delete", 'insert into' from orders o | READS | select
          H2         | /* update */ (select count(*) from t) -- delete | READS | select
          H2         | with a (b) as (select 1) select * from a | READS | select
          MYSQL      | select insert(name, 1, 2, 'x'), lpad(a, 2) from t # delete | READS | select
          POSTGRESQL | select $a$ ' delete $a$, cast(a as varchar(9)) from t | READS | select
          POSTGRESQL | select 1 /* /* */ delete */ | READS | select
          MYSQL      | select @@session.transaction_isolation | READS | select
          H2         | set transaction read only | READS | select
          MYSQL      | start transaction | BEGINS | start
          H2         | commit | ENDS | commit
          H2         | select nextval('ids') | UNKNOWN | select nextval
          H2         | select next value for ids | UNKNOWN | select nextval
          H2         | {? = call restock(?)} | UNKNOWN | call restock
          H2         | select a from t where restock(a) > 0 | UNKNOWN | select restock
          POSTGRESQL | select * from restock(1) as (a int) | UNKNOWN | select restock
          POSTGRESQL | select "public"."lower"(?) | UNKNOWN | select public.lower
          MYSQL      | select `restock`(1) | UNKNOWN | select restock
          POSTGRESQL | do $$ begin delete from t; end $$ | UNKNOWN | do
          H2         | select 'open | UNKNOWN | a text that it cannot read
          POSTGRESQL | select current_setting('app.tenant') | READS_SESSION | select current_setting
          MYSQL      | select * from t where tenant = @tenant | READS_SESSION | select of a variable
          POSTGRESQL | set local search_path = 'a'; show timezone | SETS_SESSION | set
          POSTGRESQL | create temporary table t (a int) | SETS_SESSION | create temporary table
          POSTGRESQL | select * from t for no key update | LOCKS | select for update
          MYSQL      | select * from t lock in share mode | LOCKS | select for update
          MYSQL      | select * from t /*!50000 for update */ | LOCKS | select for update
          MYSQL      | select 1--1 from t for update | LOCKS | select for update
          MYSQL      | select 'it\\'s' from t for update | LOCKS | select for update
          POSTGRESQL | select pg_advisory_xact_lock(1) | LOCKS | select pg_advisory_xact_lock
          OTHER      | select * from [t] with (updlock) | LOCKS | select for update
          H2         | lock table t | LOCKS | lock t
          H2         | INSERT INTO shop.Orders VALUES ('secret') RETURNING id | WRITES | insert shop.orders
          H2         | with gone as (delete from t returning *) select 1 | WRITES | delete t
          H2         | select 1; update "Stock" set a = 1 | WRITES | update Stock
          H2         | select * from final table (merge into t values (1)) | WRITES | merge t
          H2         | select * into copy from t | WRITES | select into
          H2         | truncate table t | WRITES | truncate t
          POSTGRESQL | notify channel, 'secret' | WRITES | notify channel
          """)
  void tellsWhatAStatementDoes(SqlSyntax syntax, String text, SqlText.Effect effect, String label) {
    assertThat(SqlText.read(text, syntax).effect()).isEqualTo(effect);
    assertThat(SqlText.read(text, syntax).label()).isEqualTo(label);
  }

  @Test
  void findsTheTables() {
    SqlText sql =
        SqlText.read(
            "insert into shop.\"Log\" (a) select x, y from a, (b join c on b.i = c.i) where z in (select q, r from d)",
            SqlSyntax.H2);
    assertThat(sql.writes()).containsExactly("log");
    assertThat(sql.reads()).containsExactlyInAnyOrder("a", "b", "c", "d");
  }

  @Test
  void findsAWriteBeforeAnyText() {
    Random random = new Random(1);
    String[] pieces = {
      "'", "\"", "`", "$$", "--", "/*", "*/", "(", ";", "{", "select", "call", " ", "\n"
    };
    for (int i = 0; i < 5_000; i++) {
      StringBuilder text = new StringBuilder("delete from t;");
      random.ints(random.nextInt(8), 0, pieces.length).forEach(piece -> text.append(pieces[piece]));
      assertThat(SqlText.read(text.toString(), List.of(SqlSyntax.values()).get(i % 4)).effect())
          .as(text.toString())
          .isEqualTo(SqlText.Effect.WRITES);
    }
  }
}
