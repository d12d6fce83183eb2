-- The combinations in which noise is known to grow. The sweep runs them and reports them apart.
-- An entry has the options that all must match (a list matches any of its names), and the reason.
return {}
