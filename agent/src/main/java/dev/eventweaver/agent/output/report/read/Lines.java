package dev.eventweaver.agent.output.report.read;

import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * A cursor over the lines of a file that are not blank. Unlike {@code BufferedReader}, it gives up
 * on an endless line before that fills the heap.
 */
final class Lines {
  static final int MAX_LENGTH = 1_000_000;

  /** Stands for bytes that could not be decoded. Unlike U+FFFD, it is in no proper text. */
  private static final char UNDECODED = 0xffff;

  private final Path path;
  private final Charset charset;
  private final Reader reader;
  private char[] buffer = new char[1 << 16];
  private int filled;
  private int start;
  private int end = -1;
  private boolean afterReturn;
  private boolean garbled;
  private long number;

  /** Starts at the top of the file, and leaves the channel open. */
  Lines(Path path, FileChannel channel) throws IOException {
    this.path = path;
    PushbackInputStream in =
        new PushbackInputStream(Channels.newInputStream(channel.position(0)), 2);
    byte[] first = in.readNBytes(2);
    in.unread(first);
    charset = Text.charsetOf(first);
    CharsetDecoder decoder = charset.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
    reader = new InputStreamReader(in, decoder.replaceWith(String.valueOf(UNDECODED)));
  }

  /** Moves on, and returns whether there is another line. */
  boolean next() throws IOException {
    while (advance()) {
      while (start < end && (buffer[start] <= ' ' || buffer[start] == '\ufeff')) {
        start++;
      }
      if (start < end) {
        return true;
      }
    }
    return false;
  }

  /** Holds the line from {@link #start}, until the next call of {@link #next}. */
  char[] buffer() {
    return buffer;
  }

  int start() {
    return start;
  }

  int length() {
    return end - start;
  }

  /** Whether a line break follows, as it does after every line that was written whole. */
  boolean isWhole() {
    return end < filled;
  }

  /** Whether the line had bytes that are not of the file's {@link #charset}. */
  boolean isGarbled() {
    return garbled;
  }

  Charset charset() {
    return charset;
  }

  /** The file and line, for a message. */
  String place() {
    return path + ", line " + number;
  }

  private boolean advance() throws IOException {
    start = Math.min(end + 1, filled);
    end = start;
    garbled = false;
    do {
      end = lineBreakFrom(end);
      if (length() > MAX_LENGTH) {
        number++;
        throw new TraceException(
            place()
                + " is over 1,000,000 characters long. Give a file that trace=FILE.jsonl wrote, with its line breaks.");
      }
    } while (end == filled && fill());
    boolean broken = end < filled;
    if (!(afterReturn && broken && start == end && buffer[end] == '\n')) {
      number++;
    }
    afterReturn = broken && buffer[end] == '\r';
    return broken || start < end;
  }

  private int lineBreakFrom(int from) {
    for (int i = from; i < filled; i++) {
      if (buffer[i] <= '\r' && (buffer[i] == '\n' || buffer[i] == '\r')) {
        return i;
      }
      if (buffer[i] == UNDECODED) {
        buffer[i] = Entry.UNREADABLE;
        garbled = true;
      }
    }
    return filled;
  }

  private boolean fill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, filled - start);
    filled -= start;
    end -= start;
    start = 0;
    if (filled == buffer.length) {
      buffer = Arrays.copyOf(buffer, 2 * filled);
    }
    int count = reader.read(buffer, filled, buffer.length - filled);
    filled += Math.max(count, 0);
    return count > 0;
  }
}
