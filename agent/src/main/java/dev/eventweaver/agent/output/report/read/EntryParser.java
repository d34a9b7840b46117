package dev.eventweaver.agent.output.report.read;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Turns a line into an entry. */
final class EntryParser {
  /** The default pool would leave its buffers in the application's threads. */
  private final JsonFactory json =
      JsonFactory.builder().recyclerPool(JsonRecyclerPools.newBoundedPool(1)).build();

  /** The entry on the current line, or null if the line is damaged. */
  @Nullable Entry parse(Lines line) throws IOException {
    try (JsonParser in = json.createParser(line.buffer(), line.start(), line.length())) {
      if (in.nextToken() != JsonToken.START_OBJECT) {
        return null;
      }
      EntryFields fields = new EntryFields(new ValueReader(in, line));
      return in.nextToken() == null ? fields.toEntry() : null;
    } catch (JsonProcessingException damaged) {
      return null;
    }
  }
}
