package dev.eventweaver.tests.report;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.eventweaver.testing.Jvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** An object in a JSON document. */
record Document(Map<?, ?> fields) {
  static Document parse(String json) throws IOException {
    return new Document(JSON.std.mapFrom(json));
  }

  /** What {@code report TRACE --json} prints. */
  static Document reportOn(Path trace) throws IOException {
    return parse(Jvm.onCurrentJdk().cli("report", trace.toString(), "--json").succeeded().stdout());
  }

  String text(String field) {
    return Objects.toString(fields.get(field), null);
  }

  long number(String field) {
    return ((Number) fields.get(field)).longValue();
  }

  Document object(String field) {
    return new Document((Map<?, ?>) fields.get(field));
  }

  List<String> texts(String field) {
    return ((List<?>) fields.get(field)).stream().map(Object::toString).toList();
  }

  List<Document> list(String field) {
    return ((List<?>) fields.get(field))
        .stream().map(item -> new Document((Map<?, ?>) item)).toList();
  }

  Document node(String name) {
    return list("nodes").stream()
        .filter(node -> name.equals(node.text("name")))
        .findFirst()
        .orElseThrow();
  }

  /** Each edge as {@code FROM > TO COUNT}. */
  List<String> edges() {
    List<Document> nodes = list("nodes");
    return list("edges").stream()
        .map(
            edge ->
                nodes.get((int) edge.number("from")).text("name")
                    + " > "
                    + nodes.get((int) edge.number("to")).text("name")
                    + " "
                    + edge.number("count"))
        .toList();
  }

  List<Document> cases(String kind) {
    return list("findings").stream()
        .filter(finding -> kind.equals(finding.text("kind")))
        .flatMap(finding -> finding.list("cases").stream())
        .toList();
  }

  List<String> namesIn(String kind) {
    return cases(kind).stream().map(found -> found.text("name")).toList();
  }
}
