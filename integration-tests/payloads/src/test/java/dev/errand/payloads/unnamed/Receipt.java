package dev.errand.payloads.unnamed;

import lombok.Builder;
import lombok.Data;
import lombok.Value;
import lombok.extern.jackson.Jacksonized;

/** Has no parameter names, and nothing in their place. */
@Value
public class Receipt {
  String customer;
  int cents;

  /** Read through its builder, which has no method for the constant. */
  @Value
  @Builder
  @Jacksonized
  public static class Built {
    String customer;
    String currency = "EUR";
  }

  /** Read through its setters. */
  @Data
  public static class Mutable {
    private boolean isPaid;
  }
}
