package server;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.catalina.Context;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.startup.Tomcat;

/** A Tomcat that deploys one WAR, and undeploys it at the end of stdin. */
public final class Server {
  private Server() {}

  public static void main(String[] arguments) throws IOException, LifecycleException {
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir(arguments[0]);
    tomcat.setPort(0);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    tomcat.setAddDefaultWebXmlToWebapp(false);
    tomcat.start();
    WeakReference<ClassLoader> loader = deploy(tomcat, arguments[1]);
    System.out.println("port=" + tomcat.getConnector().getLocalPort());
    System.in.transferTo(java.io.OutputStream.nullOutputStream());
    tomcat.getHost().removeChild(tomcat.getHost().findChild(""));
    // Its request threads hold thread locals of the application's libraries until they end.
    tomcat.getConnector().stop();
    displaceLastRecord();
    for (int attempt = 0; attempt < 50 && loader.get() != null; attempt++) {
      System.gc();
    }
    boolean collected = loader.get() == null;
    System.out.println("> collected: " + collected);
    if (!collected) {
      ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
          .dumpHeap(arguments[0] + "/heap.hprof", true);
    }
    tomcat.stop();
  }

  /** With or without an agent, Java 17 holds the record that it linked last, which is Boot's. */
  private static void displaceLastRecord() {
    record Own(String name) {}
    Set<Own> used = new HashSet<>(List.of(new Own("a"), new Own("a")));
    System.out.println(used);
  }

  private static WeakReference<ClassLoader> deploy(Tomcat tomcat, String war) {
    Context application = tomcat.addWebapp("", war);
    return new WeakReference<>(application.getLoader().getClassLoader());
  }
}
