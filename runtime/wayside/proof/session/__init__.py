"""Proves a whole site: every kind of rule, on every core, with a cache."""

from wayside.proof.session.one_rule import RuleProver
from wayside.proof.session.report import SiteProof

__all__ = ["RuleProver", "SiteProof"]
