<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, and not probed against the live sites. -->
<rulesets>
  <ruleset name="Amazon">
    <target host="amazon.com" />
    <target host="www.amazon.com" />
    <target host="amazon.co.uk" />
    <target host="www.amazon.co.uk" />
    <target host="amazon.de" />
    <target host="www.amazon.de" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="eBay">
    <target host="ebay.com" />
    <target host="www.ebay.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Etsy">
    <target host="etsy.com" />
    <target host="www.etsy.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Walmart">
    <target host="walmart.com" />
    <target host="www.walmart.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Target">
    <target host="target.com" />
    <target host="www.target.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Best Buy">
    <target host="bestbuy.com" />
    <target host="www.bestbuy.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="IKEA">
    <target host="ikea.com" />
    <target host="www.ikea.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Shopify">
    <target host="shopify.com" />
    <target host="www.shopify.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Booking.com">
    <target host="booking.com" />
    <target host="www.booking.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Airbnb">
    <target host="airbnb.com" />
    <target host="www.airbnb.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Expedia">
    <target host="expedia.com" />
    <target host="www.expedia.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Tripadvisor">
    <target host="tripadvisor.com" />
    <target host="www.tripadvisor.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Uber">
    <target host="uber.com" />
    <target host="www.uber.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="PayPal">
    <target host="paypal.com" />
    <target host="*.paypal.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Stripe">
    <target host="stripe.com" />
    <target host="*.stripe.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wise">
    <target host="wise.com" />
    <target host="www.wise.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Revolut">
    <target host="revolut.com" />
    <target host="www.revolut.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Chase">
    <target host="chase.com" />
    <target host="www.chase.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Bank of America">
    <target host="bankofamerica.com" />
    <target host="www.bankofamerica.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Wells Fargo">
    <target host="wellsfargo.com" />
    <target host="www.wellsfargo.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="American Express">
    <target host="americanexpress.com" />
    <target host="www.americanexpress.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="HSBC">
    <target host="hsbc.com" />
    <target host="www.hsbc.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Kickstarter">
    <target host="kickstarter.com" />
    <target host="www.kickstarter.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="Patreon">
    <target host="patreon.com" />
    <target host="www.patreon.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="DHL">
    <target host="dhl.com" />
    <target host="www.dhl.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="UPS">
    <target host="ups.com" />
    <target host="www.ups.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
  <ruleset name="FedEx">
    <target host="fedex.com" />
    <target host="www.fedex.com" />
    <rule from="^http:" to="https:" />
  </ruleset>
</rulesets>
