package dev.eventweaver.agent.cli;

import java.io.File;

/** The command line's entry, called by the launcher. */
public final class Main {
  private Main() {}

  /** Returns the exit status. */
  public static int run(String[] arguments, File jar) {
    System.err.println("Usage: java -javaagent:" + jar + "=key=value,key=value ...");
    return 2;
  }
}
