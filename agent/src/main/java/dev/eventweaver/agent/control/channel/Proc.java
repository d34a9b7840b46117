package dev.eventweaver.agent.control.channel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringTokenizer;

/** What Linux tells of a process under {@code /proc}. Reading it does not disturb the process. */
public final class Proc {
  public static final boolean EXISTS = Files.exists(Path.of("/proc/self/status"));

  private static final String LISTENING = "00010000";

  private final Path directory;
  private final List<String> status;

  /** Fails if there is no such process. */
  public Proc(long pid) throws IOException {
    directory = Path.of("/proc", Long.toString(pid));
    status = Files.readAllLines(file("status"), ISO_8859_1);
  }

  public Path file(String name) {
    return directory.resolve(name);
  }

  /** The words of one line of its {@code status}; none if this kernel has no such line. */
  public List<String> status(String name) {
    List<String> words = new ArrayList<>();
    for (String line : status) {
      if (line.startsWith(name + ":")) {
        StringTokenizer rest = new StringTokenizer(line.substring(name.length() + 1));
        while (rest.hasMoreTokens()) {
          words.add(rest.nextToken());
        }
      }
    }
    return words;
  }

  /** The paths with this ending at which a Unix domain socket listens, in its network namespace. */
  public List<String> listeningSockets(String ending) throws IOException {
    return new String(Files.readAllBytes(file("net/unix")), UTF_8)
        .lines()
        .filter(line -> line.endsWith(ending))
        .map(line -> line.split(" +", 8))
        .filter(
            columns ->
                columns.length == 8 && columns[3].equals(LISTENING) && columns[7].startsWith("/"))
        .map(columns -> columns[7])
        .toList();
  }

  /** Its effective user id. */
  public String uid() {
    return status("Uid").get(1);
  }
}
