package dev.eventweaver.agent.output.report.read;

import dev.eventweaver.agent.output.report.read.Entry.Header;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

/** One file of a trace. It stays open, so a rotation cannot swap it between two passes. */
record Part(Path path, FileChannel channel, Header header) {
  private static final String REMEDY = " Give a file that trace=FILE.jsonl wrote.";

  static Part open(Path path) throws IOException {
    if (!Files.isRegularFile(path)) {
      throw new TraceException(
          path + (Files.exists(path) ? " is not a regular file." : " does not exist.") + REMEDY);
    }
    if (!Files.isReadable(path)) {
      throw new TraceException("This user may not read " + path + ". Run as the file's owner.");
    }
    FileChannel channel = FileChannel.open(path);
    try {
      return new Part(path, channel, header(path, new Lines(path, channel)));
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private static Header header(Path path, Lines lines) throws IOException {
    if (!lines.next()) {
      throw new TraceException(path + " is empty." + REMEDY);
    }
    Entry first = new EntryParser().parse(lines);
    if (first instanceof Entry.Step || first instanceof Entry.Listener) {
      return Header.NONE;
    }
    if (!(first instanceof Header header)
        || (header.format() != null && !header.format().equals("eventweaver-trace"))) {
      boolean packed = path.toString().matches("(?i).*\\.(gz|zip|xz|zst|bz2)");
      throw new TraceException(
          path
              + " is not an Eventweaver trace: its first line is no valid header or record."
              + (packed ? " Unpack it first." : REMEDY));
    }
    if (header.version() > Trace.VERSION) {
      throw new TraceException(
          path
              + " has format version "
              + header.version()
              + ", and this Eventweaver reads up to "
              + Trace.VERSION
              + ". Use the release that wrote it, or a later one.");
    }
    return header;
  }

  /** Opens the earlier parts of the same run, {@code NAME.1.jsonl} and on, oldest first. */
  List<Part> openEarlier() {
    List<Part> found = new ArrayList<>();
    if (header.part() == 1) {
      return found;
    }
    Path absolute = path.toAbsolutePath();
    String stem = absolute.getFileName().toString().replaceFirst("(?i)\\.jsonl$", "");
    Pattern names = Pattern.compile(Pattern.quote(stem) + "\\.\\d+\\.(?i)jsonl");
    try (DirectoryStream<Path> siblings =
        Files.newDirectoryStream(Objects.requireNonNull(absolute.getParent()))) {
      for (Path sibling : siblings) {
        if (names.matcher(sibling.getFileName().toString()).matches()) {
          addIfEarlier(path.resolveSibling(sibling.getFileName()), found);
        }
      }
    } catch (IOException | DirectoryIteratorException unlisted) {
      // The warning about missing parts covers this.
    }
    found.sort(Comparator.comparingLong(part -> part.header.part()));
    return found;
  }

  private void addIfEarlier(Path candidate, List<Part> found) {
    try {
      Part part = open(candidate);
      long number = part.header.part();
      if (part.header.isOfSameRun(header)
          && number < header.part()
          && found.stream().noneMatch(other -> other.header.part() == number)) {
        found.add(part);
      } else {
        part.channel.close();
      }
    } catch (IOException unreadable) {
      // The warning about missing parts covers this.
    }
  }
}
