/** What the configuration says about calls to the outside. */

export interface HttpConfig {
  /** `api.example.com`, `*.example.com` or `localhost:8080`. Without the list, definitions may call any host. */
  allowedHosts?: string[];
  /** Replaces the beginning of a URL, or the address of the SOAP service of that name. */
  endpoints?: Record<string, string>;
  /** By default 500,000, the most that a variable can hold. */
  maxReplyBytes?: number;
}

export interface Credentials {
  /** They are sent to URLs that begin with one of these, without being named, and to no others. */
  urls?: string[];
  username?: string;
  password?: string;
  /** How those two are sent. By default `basic`. */
  scheme?: 'basic' | 'ws-security' | 'ws-security-digest';
  /** Sent as `Authorization: Bearer`. */
  token?: string;
  /** Such as an API key. */
  headers?: Record<string, string>;
}
