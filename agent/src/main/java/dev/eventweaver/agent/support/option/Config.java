package dev.eventweaver.agent.support.option;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** One version of the {@code config=} files that were named together, and what they say. */
public final class Config {
  private final List<ConfigFile> files;

  /** The keys that a stronger source set beside the files. */
  private final Set<Key> overridden;

  private final List<String> problems = new ArrayList<>();
  private final List<Setting> settings;

  private Config(List<ConfigFile> files, Set<Key> overridden) {
    this.files = List.copyOf(files);
    this.overridden = overridden;
    OptionReader reader = new OptionReader(problems);
    for (ConfigFile file : files) {
      file.parse(reader);
    }
    settings = reader.settings;
    Options.limit(settings, problems);
  }

  /** Reads the files that these settings name. */
  static Config namedIn(List<Setting> given) {
    List<ConfigFile> files = new ArrayList<>();
    Set<Key> overridden = EnumSet.noneOf(Key.class);
    for (Setting setting : given) {
      if (setting.key() == Key.CONFIG) {
        files.add(ConfigFile.read(setting.value()));
      } else if (!setting.key().isRule()) {
        overridden.add(setting.key());
      }
    }
    return new Config(files, overridden);
  }

  /** The version that a later reading of the same files makes. */
  public Config with(List<ConfigFile> later) {
    return new Config(later, overridden);
  }

  public List<ConfigFile> files() {
    return files;
  }

  /** All that the files say, in order, even what is overridden. */
  public List<Setting> settings() {
    return List.copyOf(settings);
  }

  /** Whether what the files say about this key has no effect. */
  public boolean isOverridden(Key key) {
    return overridden.contains(key);
  }

  public List<String> problems() {
    return List.copyOf(problems);
  }

  /** The paths of the files. */
  @Override
  public String toString() {
    List<String> paths = new ArrayList<>();
    for (ConfigFile file : files) {
      paths.add(file.path().toString());
    }
    return String.join(", ", paths);
  }
}
