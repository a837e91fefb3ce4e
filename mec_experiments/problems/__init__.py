"""A folder per problem, each with its model, its judge, its search and their doors."""
