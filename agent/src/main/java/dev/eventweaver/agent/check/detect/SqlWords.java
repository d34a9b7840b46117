package dev.eventweaver.agent.check.detect;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The words of SQL whose meaning is known. A function that is not here may do anything. */
final class SqlWords {
  static final Set<String> QUERIES = of("select with values table ( explain describe desc");
  static final Set<String> CALLS = of("call exec execute do declare begin savepoint release");
  static final Set<String> WRITES = of("insert update delete merge");
  static final Set<String> LOCK_HINTS = of("updlock holdlock xlock tablock tablockx");
  static final Set<String> AFTER_TABLES =
      of(
          "where group order having limit offset fetch union intersect except window select set returning for values");

  /** May stand before a bracket without being a function. */
  static final Set<String> KEYWORDS =
      of(
          """
      select from join on using where having as in and or not exists values table lateral only any all some case when then else
      by over filter group distinct union intersect except between like ilike is with recursive materialized limit offset first
      next top array row rollup cube sets partition index key explain against interval zone escape of set conflict
      char character varchar varying nchar nvarchar binary varbinary decimal numeric float time timestamp datetime bit""");

  /** Built in, with a result that depends on nothing but their arguments, the clock or chance. */
  static final Set<String> PURE =
      of(
          """
      count sum min max avg every bool_and bool_or bit_and bit_or stddev stddev_pop stddev_samp variance var_pop var_samp median
      array_agg string_agg group_concat listagg any_value percentile_cont percentile_disc mode grouping
      row_number rank dense_rank percent_rank cume_dist ntile lag lead first_value last_value nth_value
      cast convert coalesce nullif ifnull isnull nvl nvl2 if iif decode greatest least
      lower upper lcase ucase initcap concat concat_ws length len char_length character_length octet_length substring substr
      substring_index left right trim ltrim rtrim btrim lpad rpad replace insert translate reverse repeat position locate instr
      strpos split_part starts_with format ascii chr hex unhex encode md5 sha1 sha2 sha256 soundex overlay find_in_set field
      regexp_like regexp_replace regexp_substr regexp_match regexp_matches match to_tsvector to_tsquery plainto_tsquery ts_rank
      abs sign round trunc truncate floor ceil ceiling mod power pow sqrt exp ln log log10 sin cos tan asin acos atan atan2 pi
      radians degrees rand random random_uuid gen_random_uuid uuid uuid_to_bin bin_to_uuid
      now sysdate getdate curdate curtime current_date current_time current_timestamp localtime localtimestamp clock_timestamp
      utc_timestamp unix_timestamp from_unixtime extract date date_part date_trunc date_add date_sub dateadd datediff timestampadd
      timestampdiff date_format str_to_date year quarter month week day dayofweek hour minute second age make_interval
      to_char to_date to_number to_timestamp version sleep pg_sleep
      generate_series system_range unnest cardinality array_length array_position array_contains array_to_string string_to_array
      string_split json_table json_each jsonb_each json_array_elements jsonb_array_elements jsonb_array_elements_text
      json_agg jsonb_agg json_arrayagg json_objectagg json_array json_object json_build_array jsonb_build_array json_build_object
      jsonb_build_object json_value json_query json_exists json_extract json_extract_path_text jsonb_extract_path_text json_unquote
      json_contains json_length jsonb_exists jsonb_array_length to_json to_jsonb row_to_json""");

  /** Functions that read what only one session has. */
  static final Set<String> OF_SESSION =
      of(
          """
      current_setting currval lastval last_insert_id identity scope_identity found_rows row_count connection_id pg_backend_pid
      session_id txid_current pg_current_xact_id database schema current_schemas sys_context session_context""");

  /** The same, with or without brackets. */
  static final Set<String> SESSION_VALUES =
      of("current_schema current_user session_user current_role");

  /** What drivers ask for themselves. */
  static final Pattern SERVER_VARIABLE =
      Pattern.compile(
          "@@(session\\.)?(transaction_|tx_|auto_increment_|max_allowed_packet|version).*");

  private SqlWords() {}

  private static Set<String> of(String words) {
    return Set.copyOf(List.of(words.split("\\s+")));
  }
}
