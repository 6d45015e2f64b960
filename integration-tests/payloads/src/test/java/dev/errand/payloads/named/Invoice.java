package dev.errand.payloads.named;

import java.util.List;
import lombok.NonNull;
import lombok.Value;

/** Its getters give two of its fields other names: {@code paid} and {@code email}. */
@Value
public class Invoice {
  @NonNull String customerName;
  boolean isPaid;
  String eMail;
  List<Line> lines;

  /** A constructor of one String, which Jackson by itself calls only for a JSON string. */
  @Value
  public static class Line {
    String article;
  }
}
