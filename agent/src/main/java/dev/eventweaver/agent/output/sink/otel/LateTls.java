package dev.eventweaver.agent.output.sink.otel;

import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLContextSpi;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLServerSocketFactory;
import javax.net.ssl.SSLSessionContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * A TLS context that only notes how it was set up. Making a real one fixes the JVM's protocols and
 * disabled algorithms, and reads the trust store, which the application may not have named yet.
 */
public final class LateTls extends SSLContext {
  private final Notes notes;

  private LateTls(Notes notes, String protocol) {
    super(notes, null, protocol);
    this.notes = notes;
  }

  /** Stands in for {@link SSLContext#getInstance(String)} inside the SDK. */
  public static SSLContext of(String protocol) {
    return new LateTls(new Notes(), protocol);
  }

  /** Makes the real context. */
  public SSLContext open() throws GeneralSecurityException {
    SSLContext real = SSLContext.getInstance(getProtocol());
    real.init(notes.keys, notes.trust, notes.random);
    return real;
  }

  private static final class Notes extends SSLContextSpi {
    private KeyManager @Nullable [] keys;
    private TrustManager @Nullable [] trust;
    private @Nullable SecureRandom random;

    @Override
    protected void engineInit(KeyManager[] keys, TrustManager[] trust, SecureRandom random) {
      this.keys = keys;
      this.trust = trust;
      this.random = random;
    }

    /** The JDK's HTTP client asks for these even if it never speaks TLS. */
    @Override
    protected SSLParameters engineGetDefaultSSLParameters() {
      return new SSLParameters(new String[0], new String[0]);
    }

    @Override
    protected SSLParameters engineGetSupportedSSLParameters() {
      return engineGetDefaultSSLParameters();
    }

    @Override
    protected SSLSocketFactory engineGetSocketFactory() {
      throw notOpen();
    }

    @Override
    protected SSLServerSocketFactory engineGetServerSocketFactory() {
      throw notOpen();
    }

    @Override
    protected SSLEngine engineCreateSSLEngine() {
      throw notOpen();
    }

    @Override
    protected SSLEngine engineCreateSSLEngine(String host, int port) {
      throw notOpen();
    }

    @Override
    protected SSLSessionContext engineGetServerSessionContext() {
      throw notOpen();
    }

    @Override
    protected SSLSessionContext engineGetClientSessionContext() {
      throw notOpen();
    }

    private static IllegalStateException notOpen() {
      return new IllegalStateException("This TLS context was not opened.");
    }
  }
}
