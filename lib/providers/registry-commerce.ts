import { adyen } from "./catalogue/adyen";
import { bigcommerce } from "./catalogue/bigcommerce";
import { checkoutCom } from "./catalogue/checkout-com";
import { easyship } from "./catalogue/easyship";
import { fedex } from "./catalogue/fedex";
import { gocardless } from "./catalogue/gocardless";
import { lemonSqueezy } from "./catalogue/lemon-squeezy";
import { lob } from "./catalogue/lob";
import { mollie } from "./catalogue/mollie";
import { onfleet } from "./catalogue/onfleet";
import { paddle } from "./catalogue/paddle";
import { paypal } from "./catalogue/paypal";
import { paystack } from "./catalogue/paystack";
import { razorpay } from "./catalogue/razorpay";
import { ship24 } from "./catalogue/ship24";
import { shipbob } from "./catalogue/shipbob";
import { shipengine } from "./catalogue/shipengine";
import { shiphero } from "./catalogue/shiphero";
import { square } from "./catalogue/square";
import { trackingmore } from "./catalogue/trackingmore";
import { uberDirect } from "./catalogue/uber-direct";
import { ups } from "./catalogue/ups";
import { wise } from "./catalogue/wise";
import { woocommerce } from "./catalogue/woocommerce";
import { xero } from "./catalogue/xero";
import type { Provider } from "./definition";

/** Providers for logistics, shops and payments. */
export const COMMERCE_PROVIDERS: readonly Provider[] = [
  shipengine,
  onfleet,
  uberDirect,
  lob,
  trackingmore,
  ship24,
  easyship,
  shipbob,
  shiphero,
  fedex,
  ups,
  woocommerce,
  bigcommerce,
  square,
  paypal,
  adyen,
  paddle,
  razorpay,
  paystack,
  gocardless,
  checkoutCom,
  mollie,
  lemonSqueezy,
  wise,
  xero,
];
