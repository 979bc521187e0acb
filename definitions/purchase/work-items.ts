import type { SoapConfig, WorkItemHandlers } from 'tokenway/worker';

export const purchaseWorkItems: WorkItemHandlers = {
  // Where Java has a generated proxy, the WSDL is enough.
  async PaymentService(item) {
    const { input, endpointAddress } = item.parameters;
    const { Result } = await item.callBuiltIn('WebService', {
      Url: `${String(endpointAddress)}?wsdl`,
      Operation: 'validate',
      Parameter: input,
    });
    return { paymentServiceResponse: Result };
  },
};

export const purchaseMappers: SoapConfig = {
  requestMappers: {
    order: (item: string, xml) => xml`<submit xmlns="urn:example:order"><item>${item}</item></submit>`,
  },
  responseMappers: { orderNumber: (reply: { number: string }) => reply.number },
};
