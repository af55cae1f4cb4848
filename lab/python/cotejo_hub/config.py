"""JupyterHub's settings for a class. The teacher's `jupyterhub_config.py` starts from these."""

from traitlets.config import Config

from .accounts import GROUP
from .layout import Hub

# A whole class logs in within the same minute.
START_SECONDS = 300


def configure(c: Config) -> None:
    hub = Hub.installed()
    c.JupyterHub.bind_url = "http://127.0.0.1:8000"
    c.JupyterHub.authenticator_class = "pam"
    c.PAMAuthenticator.allowed_groups = {GROUP}
    # Whoever leaves the group can no longer log in.
    c.Authenticator.allow_existing_users = False
    c.Authenticator.delete_invalid_users = True
    c.JupyterHub.spawner_class = "localprocess"
    c.Spawner.cmd = [str(hub.python), "-IXutf8", "-m", "cotejo_hub.student"]
    c.Spawner.env_keep = []
    c.Spawner.environment = hub.variables()
    c.Spawner.start_timeout = c.Spawner.http_timeout = START_SECONDS
