/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{c as o,f as e,e as a,s}from"./page.91b5b25f5d54.js";function r(t,{account:c,follow:i}){return o("switchQuestion",s("switchLead",{account:c}),e(a(s("switchSubmit"),()=>t.attempt(i),"primary"),a(s("stayLoggedIn"),()=>t.attempt(t.proceed))))}export{r as default};
