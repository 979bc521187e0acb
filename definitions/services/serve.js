/** The SOAP services that the examples `purchase` and `weather` call: `node definitions/services/serve.js [port]`. Their data is made up. */
const { readFileSync } = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const soap = require('soap');

const REPORTS = new Map([
  ['10001', { city: 'New York', sky: 'cloudy', celsius: 11 }],
  ['60601', { city: 'Chicago', sky: 'windy', celsius: 6 }],
  ['94105', { city: 'San Francisco', sky: 'foggy', celsius: 14 }],
]);
/** By idempotency key, so that a request that is sent again orders nothing more. */
const orders = new Map();

function fault(faultstring, detail) {
  return { Fault: { faultcode: 'soap:Client', faultstring, detail, statusCode: 500 } };
}

const SERVICES = {
  Payment: {
    validate: ({ paymentType }) => ({ verdict: paymentType === 'VISA' ? 'VALID' : 'INVALID' }),
  },
  Order: {
    submit({ item }, _, __, { headers }) {
      if (item === 'Unicorn') throw fault(`${item} is sold out.`, { SoldOut: { item } });
      const key = headers['idempotency-key'] ?? Symbol();
      if (!orders.has(key)) orders.set(key, `A-${orders.size + 1}`);
      return { number: orders.get(key) };
    },
  },
  Weather: {
    async GetCityWeatherByZIP({ ZIP }) {
      await delay(500);
      if (!REPORTS.has(ZIP)) throw fault(`No station is near ${ZIP}.`, { UnknownZip: { ZIP } });
      return { weather: REPORTS.get(ZIP) };
    },
  },
};

const server = http.createServer((_, response) => response.writeHead(404).end());
server.listen(Number(process.argv[2] ?? 8088), '127.0.0.1', async () => {
  const home = `http://127.0.0.1:${server.address().port}`;
  for (const [name, operations] of Object.entries(SERVICES)) {
    const route = name.toLowerCase();
    const wsdl = readFileSync(path.join(__dirname, `${route}.wsdl`), 'utf8').replace(
      'http://127.0.0.1:8088',
      home,
    );
    await new Promise((ready) =>
      soap.listen(server, `/${route}`, { [name]: { [`${name}Soap`]: operations } }, wsdl, ready),
    );
  }
  console.log(`The services are at ${home}: /payment, /order and /weather, each with ?wsdl.`);
});
