// Streams an HX711's raw counts to tenrater, at 9600 8N1:
//
//   $TRC,-123456*HH    HH is the CRC-8 (polynomial 0x07) of what stands between $ and *
//   $TRC,NOCHIP*HH     no conversion for a second: check the wiring
//
// It never tares. Opening the port restarts many boards, and a boat that is already on the
// scale must not become its zero. Calibration is kept by the station.

#include <Arduino.h>

const uint8_t DATA_PIN = 2;   // HX711 DT
const uint8_t CLOCK_PIN = 3;  // HX711 SCK
const unsigned long PATIENCE_MS = 1000;

static void send(const char *body) {
  uint8_t crc = 0;
  for (const char *letter = body; *letter; letter++) {
    crc ^= *letter;
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 0x80 ? (crc << 1) ^ 0x07 : crc << 1;
  }
  char line[32];
  snprintf(line, sizeof line, "$%s*%02X\r\n", body, crc);
  Serial.print(line);
}

static bool pulse() {
  // A clock held high for 60 microseconds powers the chip down, so no interrupt may stretch it.
  noInterrupts();
  digitalWrite(CLOCK_PIN, HIGH);
  delayMicroseconds(1);
  digitalWrite(CLOCK_PIN, LOW);
  interrupts();
  delayMicroseconds(1);
  return digitalRead(DATA_PIN);
}

static long readCount() {
  long count = 0;
  for (uint8_t bit = 0; bit < 24; bit++) count = count << 1 | pulse();
  pulse();  // The 25th pulse selects channel A, gain 128.
  return count & 0x800000L ? count - 0x1000000L : count;
}

void setup() {
  pinMode(CLOCK_PIN, OUTPUT);
  pinMode(DATA_PIN, INPUT_PULLUP);  // A loose wire then reads "not ready", not noise.
  Serial.begin(9600);
}

void loop() {
  const unsigned long started = millis();
  while (digitalRead(DATA_PIN) == HIGH) {
    if (millis() - started > PATIENCE_MS) {
      send("TRC,NOCHIP");
      return;
    }
  }
  char body[16];
  snprintf(body, sizeof body, "TRC,%ld", readCount());
  send(body);
}
