package dev.eventweaver.agent.support.option;

import java.nio.file.Path;
import java.util.List;

/** One valid {@code key=value}, with the value in its internal spelling. */
public record Setting(Key key, String value) {
  /** As a {@code key=value} that means the same in a process with another working directory. */
  public String portable() {
    return key + "=" + key.kind.portable(value);
  }

  /** The record's own {@code equals} would keep the agent's class loader after a detach. */
  public boolean isIn(List<Setting> settings) {
    for (Setting other : settings) {
      if (other.key == key && other.value.equals(value)) {
        return true;
      }
    }
    return false;
  }

  /** The file that this process is to write, with its id in place of {@code %p}. */
  public Path outputFile() {
    return Path.of(
        value.contains("%p")
            ? value.replace("%p", Long.toString(ProcessHandle.current().pid()))
            : value);
  }
}
