//! Sends a plain http request to a proxy as `GET http://host/path`, as curl does.
//!
//! ureq would open a tunnel with `CONNECT`, which proxies commonly allow only to port 443. So the
//! request is addressed to the proxy itself, with the path `/http://host/path`, and this transport
//! takes the first slash out of the request line.

use ureq::unversioned::transport::{Buffers, ConnectionDetails, Connector, NextTimeout, Transport};

const START: &[u8] = b"GET /http://";
const SLASH: usize = "GET ".len();

#[derive(Debug)]
pub(super) struct ForwardConnector;

#[derive(Debug)]
pub(super) struct Forwarded<T>(T);

impl<T: Transport> Connector<T> for ForwardConnector {
    type Out = Forwarded<T>;

    fn connect(
        &self,
        _: &ConnectionDetails,
        chained: Option<T>,
    ) -> Result<Option<Self::Out>, ureq::Error> {
        Ok(chained.map(Forwarded))
    }
}

impl<T: Transport> Transport for Forwarded<T> {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.0.buffers()
    }

    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), ureq::Error> {
        let output = &mut self.0.buffers().output()[..amount];
        if !output.starts_with(START) {
            return self.0.transmit_output(amount, timeout);
        }
        output.copy_within(SLASH + 1.., SLASH);
        self.0.transmit_output(amount - 1, timeout)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, ureq::Error> {
        self.0.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.0.is_open()
    }

    fn is_tls(&self) -> bool {
        self.0.is_tls()
    }
}
