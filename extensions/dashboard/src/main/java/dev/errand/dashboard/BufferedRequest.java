package dev.errand.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;

/**
 * A request whose body has been read, and is within the limit, whatever its headers claimed. A
 * servlet can look at it and then {@code reset} the stream.
 */
final class BufferedRequest extends HttpServletRequestWrapper {
  private final ByteArrayInputStream body;

  BufferedRequest(HttpServletRequest request, int limit) throws IOException {
    super(request);
    boolean tooLong = request.getContentLengthLong() > limit;
    byte[] bytes = tooLong ? new byte[0] : request.getInputStream().readNBytes(limit + 1);
    if (tooLong || bytes.length > limit) {
      throw new ProblemException(413, "The body is longer than the limit of " + limit + " bytes.");
    }
    this.body = new ByteArrayInputStream(bytes);
  }

  @Override
  public BufferedReader getReader() {
    return new BufferedReader(new InputStreamReader(body, UTF_8));
  }

  @Override
  public ServletInputStream getInputStream() {
    return new ServletInputStream() {
      @Override
      public int read() {
        return body.read();
      }

      @Override
      public int read(byte[] into, int offset, int length) {
        return body.read(into, offset, length);
      }

      @Override
      public boolean markSupported() {
        return true;
      }

      @Override
      public void mark(int limit) {
        body.mark(limit);
      }

      @Override
      public void reset() {
        body.reset();
      }

      @Override
      public boolean isFinished() {
        return body.available() == 0;
      }

      @Override
      public boolean isReady() {
        return true;
      }

      @Override
      public void setReadListener(ReadListener listener) {
        try {
          listener.onDataAvailable();
          listener.onAllDataRead();
        } catch (IOException e) {
          listener.onError(e);
        }
      }
    };
  }
}
