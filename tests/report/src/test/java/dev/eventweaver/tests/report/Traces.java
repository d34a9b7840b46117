package dev.eventweaver.tests.report;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The traces that several tests report on. */
final class Traces {
  /** Every release must read this file as it is: add another for a new version, never edit it. */
  static final Path VERSION_1 =
      Project.ROOT.resolve("tests/report/src/test/resources/version-1.jsonl");

  /** Markup, script, Mermaid, a template's placeholder, and steering for terminals and readers. */
  static final String HOSTILE =
      "</script><img src=x onerror=\"window.hacked=1\"><!--<script>\"]-->`**x**`%%{data}$1\033[2J\n\u202e\u009b";

  /** What a check might say of the sample's listeners. */
  static final String VERDICTS =
      """
      {"type":"check","listener":"shop.Mailer#onOrder","verdict":"safe","deliveries":2}
      {"type":"check","listener":"shop.Stock#reserve","verdict":"unsafe","deliveries":2,"hazards":[{"kind":"thread-local","count":2,"place":"shop.Tenant#get:9","detail":"reads shop.Tenant#NOW","remedy":"pass the Tenant in the event"}]}
      """;

  /** Records of the kinds that the sample is too old for. */
  static final String LATER =
      """
      {"type":"delivery","id":51,"waited":1000000,"parent":50,"event":"shop.Paid","listener":"shop.Receipts#send","thread":"eventweaver-2","start":460000000,"duration":90000000,"outcome":"ok","mode":"defer","held":7000000,"queued":3000000,"weight":8}
      {"type":"publish","id":50,"event":"shop.Paid","thread":"http-1","start":450000000,"duration":5000000,"outcome":"ok","weight":8,"endpoint":"POST /payments/{id}","hidden":[{"listener":"org.AuditListener","duration":4000000}]}
      {"type":"running","id":60,"listener":"shop.Poller#poll","thread":"poller","start":0,"duration":80000000,"state":"WAITING","at":"shop.Poller#poll:31","stack":["java.lang.Thread#sleep","shop.Poller#poll:31"],"last":true,"before":true}
      """;

  /**
   * A race, a run that a rollback did not stop, a fault with no example, and a listener that may
   * move.
   */
  static final String FAULTS =
      """
      {"type":"delivery","id":71,"parent":70,"event":"shop.Shipped","listener":"shop.Courier#notify","thread":"task-1","start":502000000,"duration":30000000,"outcome":"ok","mode":"async"}
      {"type":"publish","id":70,"event":"shop.Shipped","thread":"http-1","start":500000000,"duration":1000000,"outcome":"ok","site":"shop.Checkout#ship:58","endpoint":"POST /shipments/{id}"}
      {"type":"delivery","id":73,"parent":72,"event":"shop.Cancelled","listener":"shop.Points#revoke","thread":"task-2","start":609000000,"duration":1000000,"outcome":"ok","mode":"async"}
      {"type":"publish","id":72,"event":"shop.Cancelled","thread":"http-2","start":600000000,"duration":1000000,"outcome":"ok"}
      {"type":"check","listener":"shop.Courier#notify","verdict":"safe","deliveries":40,"ran":40,"faults":[{"kind":"before-commit","count":37,"of":40,"detail":"began before the commit in 37 of 40 deliveries","consequence":"it may not find what its publisher wrote","site":"shop.Checkout#ship:58","siteSource":"shop/Checkout.java","place":"shop.Courier#notify:17","source":"shop/Courier.java","rules":["defer=shop.Courier#notify"],"change":"use @TransactionalEventListener","publication":70,"ended":14000000,"committed":true}]}
      {"type":"check","listener":"shop.Points#revoke","verdict":"unseen","deliveries":0,"ran":3,"faults":[{"kind":"before-commit","count":1,"of":3,"detail":"ran though the transaction rolled back in 1 of 3 deliveries","consequence":"it acts on what never happened","place":"shop.Points#revoke","rules":[],"change":"use @TransactionalEventListener","publication":72,"ended":4000000,"committed":false},{"kind":"lost-context","count":3,"of":3,"detail":"found shop.Tenant#NOW empty in 3 of 3 deliveries","subject":"shop.Tenant#NOW","consequence":"it works for no tenant","place":"shop.Points#revoke:9","rules":["carry=shop.Tenant#NOW","defer=shop.Points#revoke"],"change":"add a TaskDecorator","publication":99}]}
      {"type":"check","listener":"shop.Mailer#onOrder","verdict":"safe","deliveries":2,"ran":2,"faults":[],"median":70000000,"storable":true,"rules":["defer=shop.Mailer#onOrder"],"alternative":["outbox=shop.Mailer#onOrder"],"endpoints":[{"endpoint":"POST /orders","savedEach":70000000}]}
      """;

  /**
   * Moved deliveries: dropped, transactional, stored and retried. And verdicts with and without a
   * remedy.
   */
  static final String MOVED =
      """
      {"type":"publish","id":80,"event":"shop.Refunded","thread":"http-1","start":700000000,"duration":1000000,"outcome":"ok"}
      {"type":"delivery","id":81,"parent":80,"event":"shop.Refunded","listener":"shop.Bank#refund","thread":"http-1","start":1001994000,"duration":0,"outcome":"skipped","reason":"the transaction rolled back","mode":"defer","held":301000000,"queued":494000}
      {"type":"listener","name":"shop.Tax#file","events":["shop.Invoiced"],"phase":"AFTER_COMMIT","pinned":"it is transactional, and must join the transaction on the publishing thread"}
      {"type":"publish","id":82,"event":"shop.Invoiced","thread":"http-1","start":1100000000,"duration":1000000,"outcome":"ok","stored":[{"listener":"shop.Post#send","mode":"outbox","row":1},{"listener":"shop.Archive#keep","mode":"durable","row":2}]}
      {"type":"delivery","id":83,"parent":82,"event":"shop.Invoiced","listener":"shop.Tax#file","thread":"eventweaver-1","start":1121000000,"duration":10000000,"outcome":"ok","mode":"defer","phase":"AFTER_COMMIT","held":20000000,"queued":1000000}
      {"type":"delivery","id":84,"parent":82,"event":"shop.Invoiced","listener":"shop.Post#send","thread":"eventweaver-2","start":1130000000,"duration":6000000,"outcome":"failed","error":"java.io.IOException: no route","mode":"outbox","queued":10000000,"row":1,"attempt":1}
      {"type":"delivery","id":85,"parent":82,"event":"shop.Invoiced","listener":"shop.Post#send","thread":"eventweaver-2","start":1885000000,"duration":6000000,"outcome":"failed","error":"java.io.IOException: no route","mode":"outbox","queued":1000000,"row":1,"attempt":2,"dead":true}
      {"type":"check","listener":"shop.Mailer#onOrder","verdict":"unsafe","deliveries":2,"hazards":[{"kind":"thread-local","count":2,"detail":"reads shop.Tenant#NOW","remedy":"give carry=shop.Tenant#NOW","carry":"shop.Tenant#NOW"}]}
      {"type":"check","listener":"shop.Stock#reserve","verdict":"unsafe","deliveries":2,"hazards":[{"kind":"transaction","count":2}]}
      {"type":"check","listener":"shop.Fraud#check","verdict":"unsafe","deliveries":3,"hazards":[{"kind":"failure","count":1}]}
      """;

  private Traces() {}

  static String header(int pid, int part) {
    return """
        {"type":"header","format":"eventweaver-trace","version":1,"started":"2026-01-15T09:30:00Z","pid":%d,"part":%d}"""
        .formatted(pid, part);
  }

  static String publish(long id, String event) {
    return "{\"type\":\"publish\"" + step(id, event);
  }

  static String delivery(long id, long parent, String event, String listener) {
    return "{\"type\":\"delivery\",\"parent\":"
        + parent
        + ",\"listener\":\""
        + listener
        + "\""
        + step(id, event);
  }

  /** Joined by hand, as a format would take most of the time of ten million records. */
  private static String step(long id, String event) {
    String times = ",\"start\":" + id + ",\"duration\":" + id;
    return ",\"id\":"
        + id
        + ",\"event\":\""
        + event
        + "\",\"thread\":\"t\""
        + times
        + ",\"outcome\":\"ok\"}";
  }

  /** The sample, with these records before its end. */
  static Path sampleWith(String records, Path file) throws IOException {
    String end = "{\"type\":\"end\"";
    return Files.writeString(file, Files.readString(VERSION_1).replace(end, records + end));
  }

  /** The sample, with hostile text in every field that an application can fill. */
  static Path hostile(Path folder) throws IOException {
    String quoted = JSON.std.asString(HOSTILE);
    String text = quoted.substring(1, quoted.length() - 1);
    Path file = sampleWith(VERDICTS + LATER + FAULTS, folder.resolve("hostile.jsonl"));
    String trace = Files.readString(file);
    for (String name :
        List.of(
            "shop.Shop",
            "shop.Mailer",
            "shop.OrderPlaced",
            "shop.Checkout",
            "http-1",
            "declined",
            "#order",
            "AFTER_COMMIT",
            "not registered",
            "must join",
            "Tenant",
            "Poller",
            "AuditListener",
            "began before",
            "never happened",
            "TaskDecorator",
            "lost-context",
            "POST /")) {
      trace = trace.replace(name, name + text);
    }
    return Files.writeString(file, trace);
  }

  /**
   * Fifty events with ten listeners each, the last of which fails. The higher its number, the
   * slower.
   */
  static Path fiveHundredListeners(Path folder) throws IOException {
    List<String> lines = new ArrayList<>();
    for (int event = 0; event < 50; event++) {
      String type = "erp.Warehouse" + event + "TransferApprovedEvent";
      long id = 11L * event + 1;
      for (int i = 0; i < 10; i++) {
        lines.add(
            delivery(
                id + 1 + i, id, type, "erp.Projection" + (10 * event + i) + "#onTransferApproved"));
      }
      lines.add(lines.remove(lines.size() - 1).replace("\"ok\"", "\"failed\""));
      lines.add(publish(id, type));
    }
    return Files.write(folder.resolve("wide.jsonl"), lines);
  }

  /** So many publications, at each of which one listener fails. */
  static String failures(int count) {
    return IntStream.range(0, count)
        .map(i -> 200 + 2 * i)
        .mapToObj(
            id ->
                delivery(id + 1, id, "shop.Polled", "shop.Feed#read")
                        .replace("\"ok\"", "\"failed\"")
                    + "\n"
                    + publish(id, "shop.Polled")
                    + "\n")
        .collect(Collectors.joining());
  }
}
