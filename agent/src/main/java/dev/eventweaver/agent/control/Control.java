package dev.eventweaver.agent.control;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Connection;
import dev.eventweaver.agent.control.channel.Server;
import dev.eventweaver.agent.control.channel.SocketDirectory;
import dev.eventweaver.agent.control.handler.Session;
import dev.eventweaver.agent.control.handler.TemporaryAttach;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.engine.Lifecycle;
import dev.eventweaver.agent.source.discover.Discovery;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.BlindSpots;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/** The feature that keeps the control channel open, unless {@code control=off}. */
public final class Control implements Feature {
  /**
   * Under {@code -javaagent} the application goes first: opening a socket takes time, and fixes
   * properties such as {@code java.net.preferIPv4Stack} that {@code main} may be about to set.
   * Clients wait for a JVM that has only just started.
   */
  private static final long HEAD_START_MILLIS = 200;

  private final Engine engine;
  private final Lifecycle lifecycle;
  private final Discovery discovery;
  private final ReadWriteLock changes = new ReentrantReadWriteLock();
  private final TemporaryAttach temporaryAttach;
  private @Nullable Server server;

  private boolean configured;
  private boolean isTemporary;
  private boolean stopped;

  public Control(Engine engine, Lifecycle lifecycle, Discovery discovery) {
    this.engine = engine;
    this.lifecycle = lifecycle;
    this.discovery = discovery;
    temporaryAttach = new TemporaryAttach(lifecycle);
  }

  @Override
  public synchronized void configure(Options added) {
    // An agent that was here before a command with --attach is none of that command's business.
    isTemporary = !configured && added.isTemporary();
    configured = true;
    if (!added.isTemporary()) {
      temporaryAttach.keep();
    }
  }

  /** When an attach returns, the channel is open or will not be. */
  @Override
  public synchronized void start() {
    if (isTemporary) {
      temporaryAttach.begin();
    }
    if (engine.isRunning()) {
      update();
    } else if (engine.options().flag(Key.CONTROL)) {
      Threads.daemon("control-start", this::openLater).start();
    }
  }

  @Override
  public synchronized void stop() {
    stopped = true;
    // The clients that are about to be sent away must not start a second detach.
    temporaryAttach.keep();
    notifyAll();
    update();
  }

  @SuppressWarnings("WaitNotInLoop") // Opening early does no harm.
  private synchronized void openLater() {
    try {
      if (!stopped) {
        wait(HEAD_START_MILLIS);
      }
    } catch (InterruptedException e) {
      // Some applications interrupt every thread; the channel is wanted all the same.
    }
    update();
  }

  /** Brings the server in line with the options, and replaces one whose socket was deleted. */
  private void update() {
    boolean wanted = !stopped && engine.options().flag(Key.CONTROL);
    if (server != null && !(wanted && server.isReachableIn(parent()))) {
      server.close();
      server = null;
    }
    if (wanted && server == null) {
      try {
        server = Server.open(parent(), this::serve);
      } catch (CommandFailure e) {
        warn(e.getMessage());
      } catch (IOException | RuntimeException e) {
        warn(
            "Its socket cannot be made under "
                + parent()
                + " ("
                + Text.describe(e)
                + "). Make that directory writable, give control-dir another one with a short path, or set control=off.");
      }
    }
  }

  /** Whatever a command shows, it also says what the agent cannot see. */
  private void serve(Connection client) throws IOException {
    client.supplement(
        message -> {
          List<String> unseen = BlindSpots.all();
          return unseen.isEmpty() ? message : message.with("unseen", unseen);
        });
    new Session(client, engine, lifecycle, discovery, changes, temporaryAttach).serve();
  }

  private Path parent() {
    return SocketDirectory.parent(engine.options());
  }

  private static void warn(String cause) {
    Log.warnOnce("The command line cannot reach this JVM; the rest of the agent works. " + cause);
  }
}
