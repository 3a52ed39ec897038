//! Takes each call from the protocol to the bench, and its result back.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, Implementation, ListToolsResult,
    PaginatedRequestParams, ProgressNotificationParam, ServerCapabilities, ServerConfig,
};
use rmcp::service::RequestContext;
use rmcp::{ErrorData, RoleServer, ServerHandler};
use serde_json::{Value as Json, json};
use tokio_util::sync::CancellationToken;

use super::bench::Order;
use super::brevity::capped;
use super::tools;
use crate::acl2::driver::Limits;

/// How long after its limit a call may take to break off ACL2 and say how far it got.
const GRACE: Duration = Duration::from_secs(10);
/// How often a call that is under way says so. A client may put its time-out back at each.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(2);

pub struct Handler {
    pub orders: Sender<Order>,
    pub time_limit: Duration,
}

impl Handler {
    async fn run(
        &self,
        request: CallToolRequestParams,
        cancel: CancellationToken,
    ) -> Result<Json, String> {
        let (call, times) = tools::read(&request.name, request.arguments.unwrap_or_default())?;
        let time = times.timeout.unwrap_or(self.time_limit);
        let limits = Limits { deadline: Some(Instant::now() + time), cancel };
        let (reply, result) = tokio::sync::oneshot::channel();
        let _ = self.orders.send(Order { call, limits, budget: times.budget, reply });
        match tokio::time::timeout(time + GRACE, result).await {
            Ok(result) => result.unwrap_or_else(|_| Err("the session has ended".into())),
            Err(_) => Err("the call ran out of time while ACL2 was starting or busy".into()),
        }
    }
}

/// Never ends. It tells a client that has asked for progress how long its call has run.
async fn report_progress(context: &RequestContext<RoleServer>) -> Infallible {
    let start = Instant::now();
    loop {
        tokio::time::sleep(PROGRESS_INTERVAL).await;
        if let Some(token) =
            context.meta.get_progress_token().filter(|_| !context.ct.is_cancelled())
        {
            let seconds = start.elapsed().as_secs();
            let mut progress = ProgressNotificationParam::new(token, seconds as f64);
            progress.message = Some(format!("at work for {seconds} s"));
            // A client that has gone is noticed at the end of its input.
            let _ = context.peer.notify_progress(progress).await;
        }
    }
}

impl ServerHandler for Handler {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
            .with_server_info(Implementation::new("acl2ml", env!("CARGO_PKG_VERSION")))
            .with_instructions(tools::INSTRUCTIONS)
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult::with_all_items(tools::list()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        if tools::list().iter().all(|tool| tool.name != request.name) {
            return Err(ErrorData::invalid_params(
                format!("there is no tool {}", request.name),
                None,
            ));
        }
        let result = tokio::select! {
            result = self.run(request, context.ct.clone()) => result,
            never = report_progress(&context) => match never {},
        };
        let result = capped(result.unwrap_or_else(|problem| json!({ "error": problem })));
        let is_error = result.get("error").is_some();
        Ok(if is_error {
            CallToolResult::structured_error(result)
        } else {
            CallToolResult::structured(result)
        }
        .into())
    }
}
