package dev.errand.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.ArgumentsProvider;
import org.junit.jupiter.params.support.ParameterDeclarations;

/**
 * The inputs in {@code inputs/<test class>.txt}: one on each line, with {@code %XX} for a byte that
 * is not printable ASCII. Every build replays them, and fuzzing starts from them.
 */
public final class KeptInputs implements ArgumentsProvider {
  @Override
  public Stream<Arguments> provideArguments(ParameterDeclarations unused, ExtensionContext context)
      throws IOException {
    String name = "/inputs/" + context.getRequiredTestClass().getSimpleName() + ".txt";
    try (InputStream in = requireNonNull(KeptInputs.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), ISO_8859_1)
          .lines()
          .map(line -> URLDecoder.decode(line.replace("+", "%2B"), ISO_8859_1))
          .map(bytes -> Arguments.of((Object) bytes.getBytes(ISO_8859_1)));
    }
  }
}
