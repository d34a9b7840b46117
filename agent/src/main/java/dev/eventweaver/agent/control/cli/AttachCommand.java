package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.control.channel.SocketDirectory;
import dev.eventweaver.agent.control.cli.process.Attacher;
import dev.eventweaver.agent.control.cli.process.Jvm;
import dev.eventweaver.agent.control.cli.process.Jvms;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Setting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Load the agent into a running JVM, or give it more options.",
      "Returns when the agent is at work, and says what it found. Where it already is, nothing is loaded and the options are added."
    },
    footer = {
      "  eventweaver attach 4242",
      "  eventweaver attach shop.jar 'async=shop.Mailer#*,trace=shop.jsonl'",
      "  eventweaver attach shop.jar trace=off"
    })
final class AttachCommand extends JvmCommand {
  /** Needed while the agent starts. The rest goes over the channel, which reports what fails. */
  private static final Set<Key> EARLY = Set.of(Key.EXCLUDE, Key.CONTROL, Key.CONTROL_DIR);

  @Parameters(
      index = "1..*",
      paramLabel = "OPTIONS",
      description = "key=value,key=value as for -javaagent. Paths are relative to this directory.")
  List<String> typed = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    Options options = Options.read(String.join(",", typed));
    if (!options.problems().isEmpty()) {
      options.problems().forEach(Terminal::say);
      throw wrongUsage("Nothing was done; mend the options first.");
    }
    Path parent = SocketDirectory.parent(place().plus(options));
    boolean channel = options.flag(Key.CONTROL);
    List<Setting> settings = travelling(options);
    Jvm jvm = Jvms.find(target);
    Client present = Client.connect(jvm, parent);
    if (present != null) {
      return configure(jvm, present, pairs(settings, key -> true), false);
    }
    List<String> early = pairs(place().settings(), key -> true);
    early.addAll(
        channel ? pairs(options.settings(), EARLY::contains) : pairs(settings, key -> true));
    String argument = Attacher.argument(early);
    if (!Attacher.fits(argument)) {
      throw wrongUsage(
          "The JVM takes only "
              + Attacher.MAX_OPTION_BYTES
              + " bytes of exclude options, or of all options with control=off. Use * to shorten them.");
    }
    if (!channel) {
      Attacher.load(jvm, argument, parent);
      Terminal.say("With control=off, only the JVM's stderr tells whether the agent works.");
      print("Attached to " + jvm + ".");
      printJson(new Message(), jvm, true);
      return ExitCode.OK;
    }
    Client client = Client.load(jvm, argument, parent);
    return configure(jvm, client, pairs(settings, key -> !EARLY.contains(key)), true);
  }

  /** A config file has been read here, so its options travel, unless the JVM is to follow it. */
  private static List<Setting> travelling(Options options) {
    return options.flag(Key.RELOAD)
        ? options.given()
        : options.settings().stream().filter(setting -> setting.key() != Key.CONFIG).toList();
  }

  private static List<String> pairs(List<Setting> settings, Predicate<Key> chosen) {
    List<String> pairs = new ArrayList<>();
    for (Setting setting : settings) {
      if (chosen.test(setting.key())) {
        pairs.add(setting.portable());
      }
    }
    return pairs;
  }

  private int configure(Jvm jvm, Client client, List<String> pairs, boolean loaded) {
    Message reply;
    try (client) {
      reply = client.ask(request().with("options", pairs)).with("version", client.version());
    }
    printJson(reply, jvm, loaded);
    print(
        loaded
            ? "Attached to " + jvm + "."
            : "Eventweaver " + client.version() + " is already at work in " + jvm + ".");
    printFindings(reply, loaded);
    Iterator<String> hints = reply.texts("hints").iterator();
    for (String rule : reply.texts("unmatchedRules")) {
      Terminal.say(
          "The rule "
              + rule
              + " has matched nothing so far. It is kept."
              + (hints.hasNext() ? hints.next() : ""));
    }
    List<String> problems = reply.texts("problems");
    problems.forEach(Terminal::say);
    if (!problems.isEmpty()) {
      Terminal.say("The agent is at work, with the other options.");
    }
    return problems.isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private void printJson(Message reply, Jvm jvm, boolean loaded) {
    if (json) {
      Terminal.print(reply.with("pid", jvm.pid()).with("loaded", loaded).toString());
    }
  }

  private void printFindings(Message reply, boolean loaded) {
    for (Message owner : reply.messages("owners")) {
      print(
          "  "
              + Text.count(owner.number("listeners"), "listener", "listeners")
              + " in "
              + owner.text("owner"));
    }
    if (reply.messages("owners").isEmpty()) {
      print("  no listeners of the application so far");
    }
    if (!reply.texts("rules").isEmpty()) {
      print("  rules: " + String.join(", ", reply.texts("rules")));
    }
    if (!loaded || !reply.has("search")) {
      return;
    }
    Message search = reply.message("search");
    if (!search.flag("complete")) {
      print(
          "The search for older listener objects stopped at its limit, after "
              + search.number("visited")
              + " objects.");
    }
    if (!search.texts("withoutInstance").isEmpty()) {
      print("No instance was found of these listener classes. An object built before the attach");
      print("is found only if a static field or a thread's fields lead to it.");
      search.texts("withoutInstance").forEach(name -> print("  " + name));
    }
  }
}
