package dev.errand.payloads;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.errand.core.Errands;
import dev.errand.payloads.named.Invoice;
import dev.errand.payloads.named.Shipment;
import dev.errand.payloads.unnamed.Receipt;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs with Kotlin's module on the class path, and without it. */
class LombokTest extends EchoTest {
  private static final Invoice INVOICE =
      new Invoice("Ada", true, "ada@example.com", List.of(new Invoice.Line("tea")));

  record Folder(List<Receipt> receipts) {}

  @Test
  void valueWithParameterNamesArrives() throws Exception {
    assertArrives(Invoice.class, INVOICE);
    assertArrives(Shipment.class, Shipment.builder().address("home").weight(2).build());
  }

  @Test
  void valueWithParameterNamesArrivesWithAMapperOfYourOwn() throws Exception {
    ObjectMapper own =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    reconnect(Errands.builder().objectMapper(own));

    assertArrives(Invoice.class, INVOICE);
  }

  @Test
  void valueIsReadFromWhatItsGettersWrite() throws Exception {
    String json = "{\"customerName\":\"Ada\",\"paid\":true,\"email\":\"a\",\"lines\":[]}";

    assertThat(echo(Invoice.class, json)).isEqualTo(json);
  }

  @Test
  void valueWithoutParameterNamesIsRefused() {
    Receipt receipt = new Receipt("Ada", 5);

    assertRefused(Receipt.class, receipt, "Receipt", "-parameters");
    assertRefused(Folder.class, new Folder(List.of(receipt)), "\"receipts[]\"", "-parameters");
  }

  @Test
  void builderAndSettersNeedNoParameterNames() throws Exception {
    Receipt.Mutable paid = new Receipt.Mutable();
    paid.setPaid(true);

    assertArrives(Receipt.Built.class, Receipt.Built.builder().customer("Ada").build());
    assertArrives(Receipt.Mutable.class, paid);
  }
}
