//! Takes each call from the protocol to the bench, and its result back.

use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, Implementation, ListToolsResult,
    PaginatedRequestParams, ServerCapabilities, ServerConfig,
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
        let (call, time) = tools::read(&request.name, request.arguments.unwrap_or_default())?;
        let time = time.unwrap_or(self.time_limit);
        let limits = Limits { deadline: Some(Instant::now() + time), cancel };
        let (reply, result) = tokio::sync::oneshot::channel();
        let _ = self.orders.send(Order { call, limits, reply });
        match tokio::time::timeout(time + GRACE, result).await {
            Ok(result) => result.unwrap_or_else(|_| Err("the session has ended".into())),
            Err(_) => Err("the call ran out of time while ACL2 was starting or busy".into()),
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
        let result = self.run(request, context.ct).await;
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
