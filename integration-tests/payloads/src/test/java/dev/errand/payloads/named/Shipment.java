package dev.errand.payloads.named;

import lombok.Builder;
import lombok.Value;

/** Its one constructor is not public. */
@Value
@Builder
public class Shipment {
  String address;
  int weight;
}
