package dev.eventweaver.agent.check.detect;

import static org.assertj.core.api.Assertions.assertThat;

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
          select o.update, "delete", 'insert into' from orders o | READS   | select
          /* update */ (select count(*) from t) -- delete        | READS   | select
          with a as (select 1) select * from a                   | READS   | select
          select insert(name, 1, 2, 'x'), lpad(a, 2) from t      | READS   | select
          select nextval('ids')                                  | READS   | select
          call next value for ids                                | READS   | select
          set local search_path = 'a'; show timezone             | READS   | select
          INSERT INTO shop.Orders VALUES ('secret') RETURNING id | WRITES  | insert shop.orders
          with gone as (delete from t returning *) select 1      | WRITES  | delete t
          select 1; update "Stock" set a = 1                     | WRITES  | update Stock
          select * from final table (merge into t values (1))    | WRITES  | merge t
          select * into copy from t                              | WRITES  | select into
          truncate table t                                       | WRITES  | truncate t
          notify channel, 'secret'                               | WRITES  | notify channel
          select * from t for no key update                      | LOCKS   | select for update
          select * from t lock in share mode                     | LOCKS   | select for update
          lock table t                                           | LOCKS   | lock t
          {? = call restock(?)}                                  | UNKNOWN | call restock
          select restock(1)                                      | UNKNOWN | select restock
          select * from restock(1)                               | UNKNOWN | select restock
          do $$ begin delete from t; end $$                      | UNKNOWN | do
          """)
  void tellsWhatAStatementDoes(String text, SqlText.Effect effect, String label) {
    assertThat(SqlText.read(text).effect()).isEqualTo(effect);
    assertThat(SqlText.read(text).label()).isEqualTo(label);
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
      assertThat(SqlText.read(text.toString()).effect())
          .as(text.toString())
          .isEqualTo(SqlText.Effect.WRITES);
    }
  }
}
