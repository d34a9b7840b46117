package dev.eventweaver.agent.output.report.write;

import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import java.io.IOException;
import java.io.Writer;
import org.jspecify.annotations.Nullable;

/** Keeps JSON to printable ASCII without {@code <}, which is safe in a terminal and in a page. */
final class SafeEscapes extends CharacterEscapes {
  private final int[] codes = standardAsciiEscapesForJSON();

  private SafeEscapes() {
    codes['<'] = ESCAPE_STANDARD;
    codes[0x7f] = ESCAPE_STANDARD;
  }

  /** Closing the generator leaves the writer open. */
  static JsonGenerator generator(Writer writer) throws IOException {
    return new JsonFactoryBuilder()
        .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
        .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
        .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
        .characterEscapes(new SafeEscapes())
        .build()
        .createGenerator(writer);
  }

  @Override
  public int[] getEscapeCodesForAscii() {
    return codes;
  }

  @Override
  public @Nullable SerializableString getEscapeSequence(int character) {
    return null;
  }
}
