//! Requests to whichever member of etcd answers. Its gateway leaves out a field that is zero or empty, and writes
//! 64-bit numbers as strings.

use std::io::{self, BufRead, BufReader, Read};
use std::time::Duration;

use serde_json::{Value, json};
use ureq::Agent;
use ureq::http::Response;

use super::{Error, Settings};

/// The longest answer, or message of a stream.
const MAX_MESSAGE: u64 = 16 << 20;
/// The silence after which a stream is given up. Nothing else shows that its member has gone.
const MAX_SILENCE: Duration = Duration::from_secs(5);

/// Why one member gave no answer.
type Trouble = Box<dyn std::error::Error>;

pub struct Client {
    settings: Settings,
    /// The endpoint that answered last.
    current: usize,
    /// Made anew from the files after any trouble.
    session: Option<Session>,
}

struct Session {
    agent: Agent,
    endpoint: String,
    token: Option<String>,
}

impl Client {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), current: 0, session: None }
    }

    /// A request may be carried out more than once.
    pub fn call(&mut self, method: &str, request: &Value) -> Result<Value, Error> {
        self.with_any_member(|session| session.call(method, request))
    }

    /// The messages that answer a request, until the stream ends, fails or falls silent. The first has come.
    pub fn stream(&mut self, method: &str, request: &Value) -> Result<impl Iterator<Item = Value> + use<>, Error> {
        let timeout = self.settings.timeout;
        self.with_any_member(|session| {
            let post = session.post(method).config().timeout_global(None).timeout_per_read(Some(MAX_SILENCE));
            let post = post.timeout_resolve(Some(timeout)).timeout_connect(Some(timeout)).build();
            let mut lines = BufReader::new(accepted(post.send(request.to_string())?)?.into_reader());
            let first = next_message(&mut lines)?;
            Ok([first].into_iter().chain(std::iter::from_fn(move || next_message(&mut lines).ok())))
        })
    }

    fn with_any_member<T>(&mut self, ask: impl Fn(&Session) -> Result<T, Trouble>) -> Result<T, Error> {
        let (count, mut troubles) = (self.settings.endpoints.len(), Vec::new());
        while troubles.len() < count {
            let endpoint = &self.settings.endpoints[self.current];
            let was_open = self.session.is_some();
            let session = self.session.take().map_or_else(|| Session::open(&self.settings, endpoint), Ok);
            match session.and_then(|session| Ok((ask(&session)?, session))) {
                Ok((answer, session)) => {
                    self.session = Some(session);
                    return Ok(answer);
                }
                // Its token may have run out, or its connection have been closed.
                Err(why) if was_open && !matches!(why.downcast_ref(), Some(ureq::Error::Timeout(_))) => {}
                Err(why) => {
                    troubles.push(format!("{endpoint}: {why}"));
                    self.current = (self.current + 1) % count;
                }
            }
        }
        troubles.sort();
        Err(Error::Unavailable(troubles.join("; ")))
    }
}

impl Session {
    fn open(settings: &Settings, endpoint: &str) -> Result<Self, Trouble> {
        let config = Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
        let agent = config.tls_config(settings.tls()?).timeout_global(Some(settings.timeout)).build().new_agent();
        let mut session = Self { agent, endpoint: endpoint.into(), token: None };
        if let Some((name, password)) = settings.login()? {
            let answer = session.call("auth/authenticate", &json!({ "name": name, "password": password }))?;
            session.token = Some(answer["token"].as_str().ok_or("it gave no token")?.into());
        }
        Ok(session)
    }

    fn post(&self, method: &str) -> ureq::RequestBuilder<ureq::typestate::WithBody> {
        // A member that is cut off from its leader then says so at once, and ends its watches.
        let post = self.agent.post(format!("{}/v3/{method}", self.endpoint)).header("Grpc-Metadata-hasleader", "true");
        self.token.iter().fold(post, |post, token| post.header("Authorization", token))
    }

    fn call(&self, method: &str, request: &Value) -> Result<Value, Trouble> {
        let body = accepted(self.post(method).send(request.to_string())?)?;
        let answer = serde_json::from_slice::<Value>(&body.into_with_config().limit(MAX_MESSAGE).read_to_vec()?);
        Ok(answer.ok().filter(|answer| answer["header"].is_object()).ok_or("it does not answer as etcd does")?)
    }
}

fn accepted(response: Response<ureq::Body>) -> Result<ureq::Body, Trouble> {
    let (head, body) = response.into_parts();
    if head.status.is_success() {
        return Ok(body);
    }
    let mut text = Vec::new();
    body.into_reader().take(1024).read_to_end(&mut text).ok();
    let text = String::from_utf8_lossy(&text);
    let error: Value = serde_json::from_str(&text).unwrap_or_default();
    let message = error["message"].as_str().or(error["error"]["message"].as_str()).unwrap_or(text.trim());
    Err(format!("{}: {message:?}", head.status).into())
}

fn next_message(lines: &mut impl BufRead) -> io::Result<Value> {
    let mut line = Vec::new();
    lines.take(MAX_MESSAGE).read_until(b'\n', &mut line)?;
    Ok(serde_json::from_slice(&line)?)
}
