package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Connection;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.control.channel.Protocol;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.Rules;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Lifecycle;
import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.source.discover.Discovery;
import dev.eventweaver.agent.support.jvm.AgentIdentity;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Suggestions;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Sink;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.function.Supplier;

/** Serves one client's command, on that client's thread. */
public final class Session {
  private static final String LEAVING =
      "The agent is being detached. Attach again once that is done.";

  private final Connection client;
  private final Engine engine;
  private final Lifecycle lifecycle;
  private final Discovery discovery;

  /** Shared by all sessions. */
  private final ReadWriteLock changes;

  private final TemporaryAttach temporaryAttach;

  /** Whether the client knows notes, which one of version 0.1 would take for the reply. */
  private boolean takesNotes;

  public Session(
      Connection client,
      Engine engine,
      Lifecycle lifecycle,
      Discovery discovery,
      ReadWriteLock changes,
      TemporaryAttach temporaryAttach) {
    this.client = client;
    this.engine = engine;
    this.lifecycle = lifecycle;
    this.discovery = discovery;
    this.changes = changes;
    this.temporaryAttach = temporaryAttach;
  }

  public void serve() throws IOException {
    if (!temporaryAttach.enter()) {
      client.send(Protocol.error(LEAVING).with("leaving", true));
      return;
    }
    try {
      client.send(
          new Message()
              .with("protocol", Protocol.VERSION)
              .with("version", AgentIdentity.agentVersion())
              .with("loan", temporaryAttach.isOn()));
      Message request = client.receive(Protocol.PATIENCE);
      if (request != null) {
        serve(request);
      }
    } finally {
      temporaryAttach.leave();
    }
  }

  private void serve(Message request) throws IOException {
    takesNotes = request.flag("notes");
    noteUnmatched(request.texts("patterns"));
    String command = request.text("command");
    client.send(
        switch (command) {
          case "attach" -> change(() -> configure(request.texts("options")));
          case "listeners" -> new ModeRequests(engine).list(selection(request));
          case "tail" -> tail(request);
          case "top" -> top(request);
          case "why" -> why(request);
          case "check" -> new CheckRequests(engine).serve(client, request);
          case "outbox" -> new OutboxRequests(engine, client).serve(request);
          case "mode" -> change(() -> mode(request));
          case "load" -> change(() -> load(Path.of(request.text("jar"))));
          case "detach" -> detach();
          default ->
              throw new CommandFailure(
                  "The agent in this JVM is version "
                      + AgentIdentity.agentVersion()
                      + ", which has no command "
                      + Text.clip(command, 40)
                      + ". Detach it, and attach a newer one.");
        });
  }

  /** A change that overlapped a detach would outlive it. */
  private Message change(Supplier<Message> change) throws IOException {
    if (!changes.readLock().tryLock()) {
      throw new CommandFailure(LEAVING);
    }
    boolean temporary = temporaryAttach.isOn();
    Message reply;
    try {
      reply = change.get();
      temporaryAttach.keep();
    } finally {
      changes.readLock().unlock();
    }
    if (temporary) {
      note(
          "The agent was here only for a command with --attach. It now stays until you detach it.");
    }
    return reply;
  }

  private void note(String text) throws IOException {
    if (takesNotes) {
      client.send(new Message().with("note", text));
    }
  }

  private void noteUnmatched(List<String> patterns) throws IOException {
    if (patterns.isEmpty()) {
      return;
    }
    Suggestions names = new Suggestions(engine.listeners());
    for (String pattern : patterns) {
      Glob glob = new Glob(pattern);
      if (!names.matches(glob) && !matchesAClass(glob)) {
        note("No known listener or event matches " + pattern + "." + names.hint(pattern));
      }
    }
  }

  /** Any class of the application may be an event, even if no listener declares it. */
  private boolean matchesAClass(Glob pattern) {
    return Arrays.stream(engine.instrumentation().getAllLoadedClasses())
        .anyMatch(type -> Classes.isApplication(type) && pattern.matches(type.getName()));
  }

  private Message mode(Message request) {
    return new ModeRequests(engine)
        .change(
            request.text("mode"),
            request.text("pattern"),
            request.flag("all"),
            request.flag("force"));
  }

  private Message why(Message request) {
    return new WhyRequests(engine)
        .answer(request.text("event"), request.flag("all"), discovery.found().withoutInstance());
  }

  private Message configure(List<String> pairs) {
    Options options = Options.of(pairs).withFiles();
    if (!options.problems().isEmpty()) {
      throw new CommandFailure(String.join(" ", options.problems()));
    }
    List<String> problems = Log.problemsDuring(() -> apply(options));
    List<ListenerInfo> listeners = engine.listeners();
    engine.dispatcher().announce(listeners);
    Map<String, Long> counts = new TreeMap<>();
    for (ListenerInfo listener : listeners) {
      if (!listener.framework()) {
        counts.merge(listener.owner(), 1L, Long::sum);
      }
    }
    List<Message> owners = new ArrayList<>();
    counts.forEach(
        (owner, count) -> owners.add(new Message().with("owner", owner).with("listeners", count)));
    List<Rule> unmatched = engine.dispatcher().rules().unmatched();
    Suggestions names = new Suggestions(listeners);
    return new Message()
        .with("owners", owners)
        .with("search", engine.isLate() ? search() : null)
        .with("rules", Rule.names(engine.dispatcher().rules().list()))
        .with("unmatchedRules", Rule.names(unmatched))
        .with(
            "hints", unmatched.stream().map(rule -> names.hint(rule.pattern().toString())).toList())
        .with("problems", problems);
  }

  private void apply(Options options) {
    if (temporaryAttach.keep()) {
      // A first attach would have read these, and the temporary one did not.
      Options own = Options.read("", System.getProperties(), System.getenv());
      own.problems().forEach(Log::warn);
      lifecycle.configure(own);
    }
    if (!options.settings().isEmpty()) {
      lifecycle.configure(options);
    }
  }

  private Message search() {
    Discovery.Found found = discovery.found();
    return new Message()
        .with("found", found.listeners())
        .with("visited", found.objectsVisited())
        .with("complete", found.complete())
        .with("withoutInstance", found.withoutInstance());
  }

  private Message tail(Message request) throws IOException {
    Selection selection = selection(request);
    TailStream tail = new TailStream(client, request.number("min"), request.flag("json"));
    watch(tail.sink, selection, Message::new);
    return new Message().with("ended", true);
  }

  /** The client asks for each table, so one that stalls is sent nothing. */
  private Message top(Message request) throws IOException {
    Selection selection = selection(request);
    if (request.text("by", "listener").equals("endpoint")) {
      EndpointSink endpoints =
          new EndpointSink(engine.tracer().endpoints(), !selection.filters().isEmpty());
      return tabulate(endpoints, selection, endpoints::table);
    }
    TopSink top = new TopSink(selection.filters());
    return tabulate(
        top, selection, () -> top.table(ListenerBacklog.byListener(engine), this::storedMode));
  }

  private Message tabulate(Sink sink, Selection selection, Supplier<Message> table)
      throws IOException {
    watch(sink, selection, table);
    return table.get().with("ended", true);
  }

  /** Of a listener that has rows, and has not run since {@code top} began. */
  private String storedMode(String name) {
    Rules rules = engine.dispatcher().rules();
    boolean durable =
        engine.listeners().stream()
            .filter(listener -> listener.name().equals(name))
            .flatMap(
                listener ->
                    listener.eventClasses().stream().map(event -> rules.decide(listener, event)))
            .anyMatch(rule -> rule != null && rule.route() == Route.DURABLE);
    return (durable ? Route.DURABLE : Route.OUTBOX).word();
  }

  /** Has a sink on for as long as the client is there. Even a killed one's socket is closed. */
  private void watch(Sink sink, Selection selection, Supplier<Message> answer) throws IOException {
    try {
      client.sendAfter(() -> add(sink, selection), new Message());
      while (client.receive() != null) {
        client.send(answer.get());
      }
    } finally {
      engine.tracer().sinks().remove(sink);
    }
  }

  private void add(Sink sink, Selection selection) {
    try {
      engine.tracer().sinks().add(sink, selection);
    } catch (IllegalStateException tooMany) {
      sink.stop();
      throw new CommandFailure(String.valueOf(tooMany.getMessage()), tooMany);
    }
  }

  private static Selection selection(Message request) {
    return new Selection(
        1, request.texts("patterns").stream().map(Glob::new).toList(), request.flag("all"));
  }

  private Message load(Path jar) {
    try {
      Discovery.Loaded loaded = discovery.load(jar);
      return new Message()
          .with("jar", jar.toString())
          .with("classes", loaded.classes())
          .with("replaced", loaded.replaced())
          .with("problems", loaded.problems());
    } catch (IOException e) {
      throw new CommandFailure(String.valueOf(e.getMessage()), e);
    }
  }

  private Message detach() {
    // Held for good: nothing may change after this.
    if (!changes.writeLock().tryLock()) {
      throw new CommandFailure(
          "Another command is changing or detaching the agent. Try again when it has ended.");
    }
    Lifecycle.Detached detached = lifecycle.detach();
    List<Message> unfinished = new ArrayList<>();
    detached
        .unfinished()
        .forEach(
            (listener, count) ->
                unfinished.add(new Message().with("listener", listener).with("deliveries", count)));
    return new Message()
        .with("classesRestored", detached.classesRestored())
        .with("unfinished", unfinished);
  }
}
