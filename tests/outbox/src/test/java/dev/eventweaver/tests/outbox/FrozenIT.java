package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FrozenIT {
  /** The pool would wait for an hour, which is far more than a test waits for a process. */
  @ParameterizedTest
  @EnumSource(Boot.class)
  void anExitDoesNotWaitForAPoolThatTheOutboxHasLeftConnecting(Boot boot, @TempDir Path directory)
      throws Exception {
    Path pool =
        Files.writeString(directory.resolve("pool.properties"), "connectionTimeout=3600000");
    try (Db db = new Db(Vendor.POSTGRESQL);
        Network network = new Network(URI.create(db.url.substring("jdbc:".length())).getPort());
        Child shop =
            Db.withDrivers(boot.jvm())
                .flags("-Dhikaricp.configurationFile=" + pool)
                .agent("outbox=shop.Placed,drain=100ms")
                .start(
                    "shop.Shop",
                    db.url.replaceFirst(":\\d+/", ":" + network.server.getLocalPort() + "/")
                        + "&sslmode=disable",
                    "2",
                    "Ledger")) {
      shop.await("open");
      tell(shop, "place 1 1");
      db.await("booked", 1);
      network.freeze();

      assertThat(shop.finish().succeeded().errors("could not be counted, as it does not answer"))
          .hasSize(1);
    }
  }

  /** The way to the database. */
  private static final class Network implements AutoCloseable {
    final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final CountDownLatch unanswered = new CountDownLatch(1);
    private boolean frozen;

    Network(int port) throws IOException {
      var unused =
          threads.submit(
              () -> {
                while (true) {
                  connect(server.accept(), port);
                }
              });
    }

    private synchronized void connect(Socket client, int port) throws IOException {
      sockets.add(client);
      if (frozen) {
        unanswered.countDown();
        return;
      }
      Socket database = new Socket(InetAddress.getLoopbackAddress(), port);
      sockets.add(database);
      var unusedUp =
          threads.submit(() -> client.getInputStream().transferTo(database.getOutputStream()));
      var unusedDown =
          threads.submit(() -> database.getInputStream().transferTo(client.getOutputStream()));
    }

    /** Cuts the connections, and returns once a new one waits for an answer. */
    void freeze() throws IOException, InterruptedException {
      cut();
      unanswered.await();
    }

    private synchronized void cut() throws IOException {
      frozen = true;
      for (Socket socket : sockets) {
        socket.close();
      }
    }

    @Override
    public void close() throws IOException {
      server.close();
      cut();
      threads.shutdown();
    }
  }
}
