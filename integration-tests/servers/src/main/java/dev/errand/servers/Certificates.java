package dev.errand.servers;

import java.nio.file.Path;
import java.util.List;

/** A throwaway CA, and one certificate from it that serves as server and as client. */
public final class Certificates implements AutoCloseable {
  private static final String NEW_KEY =
      "req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 ";

  private final Scratch scratch = new Scratch();

  private Certificates() {}

  /** Makes the certificates with openssl, for 127.0.0.1. */
  public static Certificates create() {
    return create("IP:" + Ports.HOST);
  }

  /** Makes the certificates for a host name, and for no IP address. */
  public static Certificates createFor(String hostName) {
    return create("DNS:" + hostName);
  }

  private static Certificates create(String subjectAltName) {
    Certificates made = new Certificates();
    made.openssl(NEW_KEY + "-subj /CN=errand-test-ca -keyout ca.key -out ca.pem");
    made.openssl(
        NEW_KEY
            + "-subj /CN=errand-test -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key"
            + " -addext basicConstraints=CA:FALSE -addext subjectAltName="
            + subjectAltName);
    return made;
  }

  /** The certificate of the CA, as PEM. */
  public Path ca() {
    return scratch.file("ca.pem");
  }

  /** The certificate that the CA signed, as PEM. */
  public Path certificate() {
    return scratch.file("cert.pem");
  }

  /** The private key of {@link #certificate}, as PKCS #8 PEM. */
  public Path key() {
    return scratch.file("key.pem");
  }

  /** Lines of redis.conf that open a new TLS port, which asks for no client certificate. */
  public List<String> redisConfig() {
    return List.of(
        "tls-port " + Ports.free(),
        "tls-ca-cert-file \"" + ca() + '"',
        "tls-cert-file \"" + certificate() + '"',
        "tls-key-file \"" + key() + '"',
        "tls-auth-clients no",
        "tls-replication yes");
  }

  @Override
  public void close() {
    scratch.close();
  }

  private void openssl(String arguments) {
    List<String> command = List.of(("openssl " + arguments).split(" ", -1));
    ChildProcess.run("openssl", command, scratch.file("openssl.log"));
  }
}
