package dev.eventweaver.tests.endpoints;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import store.Listeners;

/** Calls each kind of endpoint, under a trace and under {@code top --by endpoint}. */
record EndpointSteps(RunningStore store, Path directory) {
  private static final String ORDERS = "POST /orders/{id}";
  private static final String LISTENER = "store.Listeners#";

  void run() throws Exception {
    Path trace = directory.resolve("trace.jsonl");
    store.run("attach", "trace=" + trace).succeeded();
    try (Child json = top("--json");
        Child text = top("*#mail")) {
      callEverything();
      // A response is sent before its request ends, so this waits for the table that has them all.
      Map<String, Map<String, Object>> rows;
      do {
        rows = rows(JSON.std.mapFrom(json.await("endpoints")), "endpoints", "endpoint");
      } while (!hasEverything(rows));
      assertRows(rows);
      assertThat(text.await("  " + LISTENER + "mail")).containsPattern("ms +\\d+% +[\\d.]+ m?s");
      assertThat(text.await("of which"))
          .matches(
              "POST /orders/\\{id}: .*s, of which .*s in store.Listeners#mail, and .*s of that with a database connection held.");
      assertThat(text.terminate().stdout()).doesNotContain("/quiet", "#count");
    }
    store.run("attach", "trace=off").succeeded();
    assertTrace(Trace.read(trace));
  }

  private Child top(String argument) {
    Child top = store.start("top", "--by", "endpoint", "-i", "300ms", "-n", "100000", argument);
    top.awaitError("Measuring");
    return top;
  }

  private void callEverything() throws Exception {
    for (int i = 0; i < 3; i++) {
      assertThat(store.request("GET /nowhere/" + i).statusCode()).isEqualTo(404);
      store.request("BREW" + "W".repeat(i) + " /items/tea");
      assertThat(store.request("POST /orders/" + i).statusCode()).isEqualTo(200);
      store.process.await("indexed");
    }
    assertThat(store.request("POST /refunds").statusCode()).isEqualTo(500);
    for (String path : List.of("/items/tea?q=1", "/old/tea", "/shelves/7", "/later", "/quiet")) {
      assertThat(store.request("GET " + path).statusCode()).as(path).isEqualTo(200);
    }
    List.of("schedule", "message", "publish").forEach(store::tell);
  }

  private static boolean hasEverything(Map<String, Map<String, Object>> rows) {
    return rows.keySet().stream().anyMatch(name -> name.startsWith("store.Store#obey:"))
        && rows.keySet()
            .containsAll(
                List.of(
                    ORDERS,
                    "POST /refunds",
                    "GET /items/{name}",
                    "GET /old/{name}",
                    "GET /shelves/{shelf}",
                    "GET /later",
                    "GET /quiet"))
        && rows.get("GET /later").containsKey("asynchronous")
        && number(rows.get("GET /later"), "requests") > 0
        && number(rows.get(ORDERS), "requests") >= 3;
  }

  private static void assertRows(Map<String, Map<String, Object>> rows) {
    assertThat(rows.keySet())
        .noneMatch(name -> name.matches(".*(nowhere|\\*|error|BREW|tea|store.Orders).*"));
    assertThat(rows.values().stream().map(row -> -number(row, "waited")).toList()).isSorted();

    Map<String, Object> orders = rows.get(ORDERS);
    Map<String, Map<String, Object>> shares = rows(orders, "listeners", "listener");
    assertThat(number(orders, "requests")).isEqualTo(3);
    assertThat(shares).containsOnlyKeys(LISTENER + "bill", LISTENER + "mail", LISTENER + "confirm");
    Map<String, Object> mail = shares.get(LISTENER + "mail");
    assertThat(number(mail, "waited"))
        .isGreaterThanOrEqualTo(TimeUnit.MILLISECONDS.toNanos(3L * Listeners.MAIL_MILLIS));
    assertThat(number(mail, "connection")).isEqualTo(number(mail, "waited"));
    assertThat(number(orders, "connection"))
        .isBetween(number(orders, "waited"), number(orders, "total"));

    for (String name :
        List.of(
            "GET /items/{name}",
            "GET /old/{name}",
            "GET /shelves/{shelf}",
            "GET /later",
            "store.Jobs#onMessage")) {
      assertThat(number(rows.get(name), "requests")).as(name).isOne();
      assertThat(rows(rows.get(name), "listeners", "listener"))
          .as(name)
          .containsOnlyKeys(LISTENER + "count");
    }
    assertThat(rows(rows.get("store.Jobs#nightly"), "listeners", "listener"))
        .containsOnlyKeys(LISTENER + "count");
    assertThat(number(rows.get("GET /items/{name}"), "connection")).isZero();
    assertThat(number(rows.get("GET /quiet"), "waited")).isZero();
  }

  private static void assertTrace(Trace trace) {
    for (String event : List.of("Placed", "Billed", "Indexed")) {
      assertThat(trace.publications(event))
          .extracting(entry -> entry.get("endpoint"))
          .containsExactly(ORDERS, ORDERS, ORDERS);
    }
    assertThat(trace.publications("Viewed"))
        .extracting(entry -> entry.get("endpoint"))
        .containsExactly(
            "OTHER /items/{name}",
            "OTHER /items/{name}",
            "OTHER /items/{name}",
            "GET /items/{name}",
            "GET /old/{name}",
            "GET /shelves/{shelf}",
            "GET /later",
            "store.Jobs#nightly",
            "store.Jobs#onMessage",
            null);
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Map<String, Object>> rows(
      Map<String, Object> owner, String list, String key) {
    Map<String, Map<String, Object>> rows = new LinkedHashMap<>();
    ((List<Map<String, Object>>) owner.get(list))
        .forEach(row -> rows.put((String) row.get(key), row));
    return rows;
  }

  private static long number(Map<String, Object> row, String field) {
    return ((Number) row.get(field)).longValue();
  }
}
