package dev.eventweaver.agent.control.channel;

import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Listens on this process's socket, and gives each client a thread. */
public final class Server {
  /** For a client's last messages. One that does not read holds up an exit no longer than this. */
  private static final long GRACE_MILLIS = 500;

  /** Serves one client, on its thread. */
  public interface Handler {
    void serve(Connection client) throws IOException;
  }

  private final Path parent;
  private final Path socket;
  private final ServerSocketChannel channel;
  private final Handler handler;
  private final Thread acceptor = Threads.daemon("control", this::accept);
  private final Map<Thread, Connection> clients = new ConcurrentHashMap<>();
  private int served;

  private Server(Path parent, Path socket, Handler handler) throws IOException {
    this.parent = parent;
    this.socket = socket;
    this.handler = handler;
    channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
  }

  public static Server open(Path parent, Handler handler) throws IOException {
    SocketDirectory directory = new SocketDirectory(parent);
    directory.create();
    directory.sweep();
    Server server = new Server(parent, directory.socket(ProcessHandle.current().pid()), handler);
    try {
      server.listen();
      return server;
    } catch (IOException | RuntimeException e) {
      server.close();
      throw e;
    }
  }

  public boolean isReachableIn(Path wantedParent) {
    return parent.equals(wantedParent) && channel.isOpen() && Files.exists(socket);
  }

  /** Removes the socket and ends all threads, but a client's that calls this may still reply. */
  public void close() {
    try (channel) {
      Files.deleteIfExists(socket);
    } catch (IOException e) {
      // The next agent or ps sweeps it up.
    }
    Threads.join(acceptor, GRACE_MILLIS);
    Map<Thread, Connection> others = new HashMap<>(clients);
    others.remove(Thread.currentThread());
    others.values().forEach(Connection::stopReceiving);
    Threads.join(others.keySet(), GRACE_MILLIS);
    others.values().forEach(Connection::close);
    Threads.join(others.keySet(), GRACE_MILLIS);
  }

  private void listen() throws IOException {
    // An earlier process with this id may have been killed.
    Files.deleteIfExists(socket);
    channel.bind(UnixDomainSocketAddress.of(socket));
    SocketDirectory.restrict(socket);
    acceptor.start();
  }

  private void accept() {
    while (true) {
      try {
        admit(new Connection(channel.accept(), Protocol.MAX_REQUEST_BYTES));
      } catch (ClosedChannelException e) {
        return;
      } catch (IOException | OutOfMemoryError e) {
        // The process is short of files, threads or memory, which may pass.
        Log.fault("accepting a client of the control channel", e);
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
      }
    }
  }

  private void admit(Connection client) {
    if (clients.size() >= Protocol.MAX_CLIENTS) {
      refuse(
          client,
          Protocol.MAX_CLIENTS + " clients are connected to this JVM already. End a tail or top.");
      return;
    }
    Thread thread = Threads.daemon("control-" + ++served, () -> serve(client));
    clients.put(thread, client);
    try {
      thread.start();
    } catch (OutOfMemoryError noThread) {
      clients.remove(thread);
      refuse(client, "The JVM cannot start another thread. Try again when it has fewer.");
    }
  }

  private void serve(Connection client) {
    try {
      handler.serve(client);
    } catch (IOException gone) {
      // A client may leave, be killed or stay silent at any time.
    } catch (CommandFailure e) {
      refuse(client, e.getMessage());
    } catch (RuntimeException | Error fault) {
      Log.fault("serving a command", fault);
      refuse(client, "A fault in the agent: " + Text.describe(fault) + ". See the JVM's stderr.");
    } finally {
      // In this order, a client that has seen the end has also given up its place.
      clients.remove(Thread.currentThread());
      client.close();
    }
  }

  private static void refuse(Connection client, String reason) {
    try (client) {
      client.send(Protocol.error(reason));
    } catch (IOException gone) {
      // There is nobody left to tell.
    }
  }
}
