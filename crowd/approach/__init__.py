"""Meeting the participant face to face (Randhavane, Bera and Manocha 2017, §4)."""
